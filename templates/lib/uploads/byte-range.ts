/** Both ends are included. */
export interface ByteRange {
  start: number;
  end: number;
}

/**
 * The one part of a file that a `Range` header asks for (RFC 9110, 14). Undefined stands for the
 * whole file. Express's `req.range` would refuse a suffix that is longer than the file.
 */
export function byteRange(header: string, size: number): ByteRange | "unsatisfiable" | undefined {
  const specs = /^bytes=(.*)$/i.exec(header)?.[1]?.split(",") ?? [];
  const ranges: ByteRange[] = [];
  for (const spec of specs.map((text) => text.trim()).filter(Boolean)) {
    const [, first, last] = /^(\d*)-(\d*)$/.exec(spec) ?? [];
    if (!first && !last) return undefined;
    // A suffix of an empty file can be met, but `Content-Range` has no way to say so.
    if (!first && size === 0 && Number(last) > 0) return undefined;
    const start = first ? Number(first) : Math.max(size - Number(last), 0);
    ranges.push({ start, end: first && last ? Math.min(Number(last), size - 1) : size - 1 });
  }
  if (ranges.length === 0) return undefined;

  const [whole, ...others] = ranges
    .filter((it) => it.start <= it.end)
    .sort((a, b) => a.start - b.start);
  if (!whole) return "unsatisfiable";
  for (const { start, end } of others) {
    if (start > whole.end + 1) return undefined;
    whole.end = Math.max(whole.end, end);
  }
  return whole;
}
