export type Segment =
  | { kind: "fixed"; text: string }
  /** `pattern` is the source of a regular expression that the whole value must match. */
  | { kind: "param"; name: string; pattern?: string }
  /** Parameters among text, in Express form: `:name.:ext`. */
  | { kind: "mixed"; text: string; names: string[] }
  /** `*name`: one or more segments. */
  | { kind: "wildcard"; name: string };

export function fixed(text: string): Segment {
  return { kind: "fixed", text };
}

export function param(name: string): Segment {
  return { kind: "param", name };
}

/** The segments of a path that has no parameters. */
export function fixedSegments(path: string): Segment[] {
  return path.split("/").filter(Boolean).map(fixed);
}

export function paramNames(segments: readonly Segment[]): string[] {
  const names: string[] = [];
  for (const segment of segments) {
    if (segment.kind === "mixed") names.push(...segment.names);
    else if (segment.kind !== "fixed") names.push(segment.name);
  }
  return names;
}

/** The path in Express form, without constraints. */
export function expressPath(segments: readonly Segment[]): string {
  return `/${segments.map(expressSegment).join("/")}`;
}

function expressSegment(segment: Segment): string {
  switch (segment.kind) {
    case "fixed":
      return segment.text.replace(/[{}()[\]+?!:*\\]/g, "\\$&");
    case "param":
      return `:${segment.name}`;
    case "mixed":
      return segment.text;
    case "wildcard":
      return `*${segment.name}`;
  }
}
