import type { Diagnostic, DiagnosticCode } from "./diagnostic.js";
import type { Span } from "./span.js";
import { nearest } from "./suggest.js";

export type NameKind =
  | "model"
  | "field"
  | "relation"
  | "enum-value"
  | "base"
  | "endpoint"
  | "method"
  | "param"
  | "header"
  | "version"
  | "limit"
  | "resource"
  | "route"
  | "root"
  | "operator"
  | "option";

/** Something that can be named in the config. */
export interface Named {
  name: string;
  /** The characters of the name where it is declared. Built-in names have none. */
  span?: Span;
  /** One line to show beside the name. */
  detail?: string;
}

export interface Candidate extends Named {
  kind: NameKind;
}

/** A use of a name, and the declaration that it means. */
export interface Reference {
  span: Span;
  target: Candidate;
}

/** A place where a name goes. Choosing a candidate replaces the span. */
export interface Slot {
  span: Span;
  candidates: () => Candidate[];
  /** A blank stretch of an object where a new key goes: `name: true` is inserted at the cursor. */
  isGap?: true;
}

/** Markdown about a stretch of the config, made only when someone asks. */
export interface Note {
  span: Span;
  text: () => string;
}

export interface Token {
  span: Span;
  kind: "root" | "field" | "operator" | "literal";
}

export interface Lookup<T extends Named> {
  name: string;
  span: Span;
  among: readonly T[];
  kind: NameKind;
  code: DiagnosticCode;
  /** The sentence for a name that is not there, such as `Post has no field "titel".` */
  message: string;
  hint?: string;
  ignoreCase?: boolean;
  /** What completion lists, when that is not all of `among`. */
  offer?: () => readonly Named[];
}

type Advice = Pick<Diagnostic, "hint" | "fixes">;

const MOST_NAMES_IN_HINT = 12;

/**
 * All that the analysis learns about places in the source. The CLI reads the diagnostics; the
 * editor reads the rest too, and so needs no parser of its own.
 */
export class Findings {
  readonly diagnostics: Diagnostic[] = [];
  readonly declarations: (Candidate & { span: Span })[] = [];
  readonly references: Reference[] = [];
  readonly slots: Slot[] = [];
  /** What can be added to an object or a list, by the node that makes it. */
  readonly additions = new Map<object, () => Candidate[]>();
  readonly notes: Note[] = [];
  readonly tokens: Token[] = [];
  readonly #reported = new Set<string>();
  readonly #muted: Span[] = [];
  readonly #memos = new Map<() => unknown, unknown>();

  get hasErrors(): boolean {
    return this.diagnostics.some((diagnostic) => diagnostic.severity === "error");
  }

  /**
   * What `make` gave on its first call in this analysis. A module's own WeakMap would do, but it
   * carries each analysis into the collector's old generation, which an editor pays for.
   */
  once<T>(make: () => T): T {
    if (!this.#memos.has(make)) this.#memos.set(make, make());
    return this.#memos.get(make) as T;
  }

  /** A value shared by many routes is read many times, but its mistake is told once. */
  report(diagnostic: Diagnostic): void {
    const { code, span } = diagnostic;
    const holds = ({ file, start, end }: Span): boolean =>
      file === span.file && start <= span.start && span.end <= end;
    if (this.#muted.some(holds)) return;
    const place = `${code} ${span.file} ${span.start} ${span.end}`;
    const key = span.end === 0 ? `${place} ${diagnostic.message}` : place;
    if (this.#reported.has(key)) return;
    this.#reported.add(key);
    this.diagnostics.push(diagnostic);
  }

  /** Nothing more is reported in text that is read on a guess of what it means. */
  mute(...spans: Span[]): void {
    this.#muted.push(...spans);
  }

  error(code: DiagnosticCode, span: Span, message: string, advice?: Advice): void {
    this.report({ code, severity: "error", span, message, ...advice });
  }

  warn(code: DiagnosticCode, span: Span, message: string, advice?: Advice): void {
    this.report({ code, severity: "warning", span, message, ...advice });
  }

  retain(keep: (diagnostic: Diagnostic) => boolean): void {
    this.diagnostics.splice(0, Infinity, ...this.diagnostics.filter(keep));
  }

  /** Finds a name. On the way it records completions, and either a reference or an error. */
  resolve<T extends Named>(lookup: Lookup<T>): T | undefined {
    const { name, span, among, kind } = lookup;
    this.slots.push({
      span,
      candidates: () => (lookup.offer?.() ?? among).map((item) => asCandidate(item, kind)),
    });
    const lowerCase = name.toLowerCase();
    const found =
      among.find((item) => item.name === name) ??
      (lookup.ignoreCase ? among.find((item) => item.name.toLowerCase() === lowerCase) : undefined);
    if (found) this.references.push({ span, target: asCandidate(found, kind) });
    else this.report({ severity: "error", ...unknownName(lookup) });
    return found;
  }
}

export function asCandidate({ name, span, detail }: Named, kind: NameKind): Candidate {
  return { name, span, detail, kind };
}

/** The diagnostic for a name that is not there, with the nearest one as its fix. */
export function unknownName(lookup: Omit<Lookup<Named>, "kind">): Omit<Diagnostic, "severity"> {
  const { code, span, message } = lookup;
  const names = lookup.among.map((item) => item.name);
  const meant = nearest(lookup.name, names);
  const more = names.length > MOST_NAMES_IN_HINT ? ", …" : ".";
  const choices = `Choose from: ${names.slice(0, MOST_NAMES_IN_HINT).join(", ")}${more}`;
  const hint = lookup.hint ?? (names.length > 0 ? choices : "Declare it first, or remove it.");
  if (meant === undefined) return { code, span, message, hint };
  return {
    code,
    span,
    message: `${message} Did you mean "${meant}"?`,
    hint,
    fixes: [{ title: `Change to "${meant}"`, edits: [{ span, text: meant }] }],
  };
}
