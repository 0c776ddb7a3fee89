import type { Segment } from "@create-routes/core";
import { expressPath } from "@create-routes/core";
import { literal } from "../../print/escape.js";

/** A path as Express must be given it: it matches the URL before any decoding. */
export function pathLiteral(segments: readonly Segment[]): string {
  const encode = (segment: Segment): Segment =>
    segment.kind === "fixed"
      ? { ...segment, text: segment.text.replace(/[^!-~]+/gu, encodeURIComponent) }
      : segment;
  return literal(expressPath(segments.map(encode)));
}
