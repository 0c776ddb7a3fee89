import type { StringValue } from "../config/value.js";
import type { DiagnosticCode, Fix } from "../source/diagnostic.js";
import type { Candidate, Lookup, Named, Token } from "../source/findings.js";
import { unknownName } from "../source/findings.js";
import type { Span } from "../source/span.js";
import type { Context } from "../table/context.js";
import type { RuleScope } from "../table/rule.js";
import type { Name, Range, SyntaxProblem } from "./parse.js";

export const ADD_AUTH = 'Add an auth section, such as auth: { model: "User" }, or remove this.';

/** The strings whose parts are marked. They are the same for each route that shares a string. */
const marked = (): Set<StringValue> => new Set();

/**
 * One policy string while it is being checked. After its first error it reports no others, but
 * goes on recording what the editor needs.
 */
export class PolicyText {
  /** It is about a time, so completion offers `@now`. */
  takesInstant = false;
  hasFailed = false;
  readonly #isMarked: boolean;

  constructor(
    readonly value: StringValue,
    readonly scope: RuleScope,
    readonly context: Context,
    problem: SyntaxProblem | undefined,
  ) {
    const strings = context.findings.once(marked);
    this.#isMarked = strings.has(value);
    strings.add(value);
    if (problem) {
      this.error("policy-syntax", problem, problem.message, problem.hint, problem.replacement);
    }
  }

  span({ start, end }: Range): Span {
    return this.value.spanOf(start, end);
  }

  slice({ start, end }: Range): string {
    return this.value.value.slice(start, end);
  }

  fix(range: Range, text: string): Fix[] {
    const span = this.span(range);
    // Quotes and backslashes need escapes that depend on the string around them, and a range that
    // crosses an escape, a `+` or a `${}` cannot be replaced as one piece.
    const quote = this.value.code.file.text[this.value.span.start] ?? "'";
    const isPlain = span.end - span.start === range.end - range.start;
    if (!isPlain || text.includes(quote) || text.includes("\\")) return [];
    return [{ title: `Change to "${text}"`, edits: [{ span, text }] }];
  }

  error(
    code: DiagnosticCode,
    range: Range,
    message: string,
    hint: string,
    mend?: string | Fix[],
  ): undefined {
    if (this.hasFailed) return undefined;
    this.hasFailed = true;
    const span = this.value.value === "" ? this.value.span : this.span(range);
    const fixes = typeof mend === "string" ? this.fix(range, mend) : mend;
    this.context.findings.error(code, span, message, fixes?.length ? { hint, fixes } : { hint });
    return undefined;
  }

  /** Reports a name that is not there, with the nearest one as its fix. */
  unknown(name: Name, lookup: Omit<Lookup<Named>, "name" | "span" | "kind">): undefined {
    const found = unknownName({ ...lookup, name: name.text, span: this.span(name) });
    return this.error(found.code, name, found.message, found.hint ?? "", found.fixes);
  }

  offer(range: Range, candidates: () => Candidate[]): void {
    this.context.findings.slots.push({ span: this.span(range), candidates });
  }

  refer(range: Range, { name, kind, span, detail }: Candidate): void {
    const target = { name, kind, span, detail };
    this.context.findings.references.push({ span: this.span(range), target });
  }

  token(range: Range, kind: Token["kind"]): void {
    if (this.#isMarked || range.end === range.start) return;
    this.context.findings.tokens.push({ span: this.span(range), kind });
  }
}
