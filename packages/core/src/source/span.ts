/** A stretch of a file. Offsets count UTF-16 units of the decoded text, without any BOM. */
export interface Span {
  /** Absolute, with forward slashes on every OS. */
  file: string;
  start: number;
  end: number;
}

/** The very start of a file, for findings about the file as a whole. */
export function startOf(file: string): Span {
  return { file, start: 0, end: 0 };
}

/** Whether the cursor is in the span or at one of its edges. */
export function touches(span: Span, file: string, offset: number): boolean {
  return span.file === file && span.start <= offset && offset <= span.end;
}
