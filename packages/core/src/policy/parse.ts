import { LONGEST_OFFSET, TIME_UNITS } from "./time.js";

/** Offsets in the policy string. */
export interface Range {
  start: number;
  end: number;
}

export interface Name extends Range {
  text: string;
}

/** `@root.field.field`. While it is being typed, a name may be empty. */
export interface PathSyntax extends Range {
  kind: "path";
  root: Name;
  fields: Name[];
  /** Set for `@now`, which has no fields: its offset in milliseconds. */
  offset?: number;
}

/** Its range includes any quotes; its text does not. */
export interface LiteralSyntax extends Name {
  isQuoted: boolean;
}

/** One literal or a comma list. Where an operand is missing, one empty bare word. */
export interface LiteralsSyntax extends Range {
  kind: "literals";
  items: LiteralSyntax[];
}

export type OperandSyntax = PathSyntax | LiteralsSyntax;

export interface SyntaxProblem extends Range {
  message: string;
  hint: string;
  /** Text that would mend the range. */
  replacement?: string;
}

export interface ComparisonSyntax {
  left: OperandSyntax;
  /** One of `OPERATORS`, unless there is a problem. */
  operator: Name;
  right: OperandSyntax;
  /** The first thing that is wrong. The parts are then as much as could be read. */
  problem?: SyntaxProblem;
}

export const OPERATORS = {
  "=": "is",
  "!=": "is not",
  "<": "is less than",
  "<=": "is at most",
  ">": "is greater than",
  ">=": "is at least",
  "=in=": "is among",
} as const;

export type WrittenOperator = keyof typeof OPERATORS;

export function isOperator(text: string): text is WrittenOperator {
  return Object.hasOwn(OPERATORS, text);
}

const BORROWED_OPERATORS = new Map([
  ["==", "="],
  ["===", "="],
  ["!==", "!="],
  ["<>", "!="],
  ["=<", "<="],
  ["=>", ">="],
  ["in", "=in="],
]);

const EXAMPLE = 'A rule compares two things, as in "@note.authorId=@req_user.id".';
const SPACE = /\s*/y;
const NAME = /[\p{ID_Continue}$]*/uy;
const BARE_WORD = /[^\s,'"=!<>&|()]*/y;
const QUOTED = /'((?:[^']|'')*)('?)/y;
const OPERATOR = /=in=|[=!<>]+|in\b/iy;

/** Whether the text means itself without quotes. */
export function isBareWord(text: string): boolean {
  BARE_WORD.lastIndex = 0;
  return BARE_WORD.exec(text)?.[0] === text && !/^(@|null$|$)/.test(text);
}

class Parser {
  problem?: SyntaxProblem;
  #at = 0;

  constructor(readonly text: string) {}

  operand(): OperandSyntax {
    this.#take(SPACE);
    return this.text[this.#at] === "@" ? this.#path() : this.#literals();
  }

  operator(): Name {
    this.#take(SPACE);
    const operator = this.#take(OPERATOR);
    if (isOperator(operator.text)) return operator;
    const hint = `The operators are ${Object.keys(OPERATORS).join(" ")}. ${EXAMPLE}`;
    const lowerCase = operator.text.toLowerCase();
    const meant = isOperator(lowerCase) ? lowerCase : BORROWED_OPERATORS.get(lowerCase);
    if (operator.text === "") this.#missing("an operator", hint);
    else this.#fail(operator, `"${operator.text}" is not an operator.`, hint, meant);
    return operator;
  }

  end(): void {
    this.#take(SPACE);
    const rest = this.text.slice(this.#at).trimEnd();
    if (rest === "") return;
    const hint = /^(&|\||(and|or)\b)/i.test(rest)
      ? "A string holds one comparison. Join several with { and: […] } or { or: […] }."
      : "Put a value with spaces or signs in single quotes: 'in review'.";
    const range = { start: this.#at, end: this.#at + rest.length };
    this.#fail(range, `Unexpected text: ${rest}`, hint);
  }

  #path(): PathSyntax {
    const start = this.#at++;
    const root = this.#name('a name after "@"');
    const fields: Name[] = [];
    // With a field behind it, this is a model called Now.
    if (root.text === "now" && this.text[this.#at] !== ".") {
      return { kind: "path", root, fields, offset: this.#offset(), start, end: this.#at };
    }
    while (this.text[this.#at] === ".") {
      this.#at++;
      fields.push(this.#name('a field after "."'));
    }
    const path: PathSyntax = { kind: "path", root, fields, start, end: this.#at };
    if (fields.length === 0) {
      this.#fail(path, `"@${root.text}" needs a field.`, `Name one, as in "@${root.text}.id".`);
    }
    return path;
  }

  #offset(): number {
    const written = this.#take(/\s*[+-]\s*[\w.]*/y);
    if (written.text === "") return 0;
    const [, amount, unit = ""] = /^([+-]\d+)(\w)$/.exec(written.text.replace(/\s/g, "")) ?? [];
    const offset = Number(amount) * (TIME_UNITS.get(unit) ?? NaN);
    if (Math.abs(offset) <= LONGEST_OFFSET) return offset || 0;
    const message = Number.isNaN(offset)
      ? "Expected a whole number and a unit."
      : "This is over 100 years.";
    this.#fail(written, message, 'The units are s, m, h and d, as in "@now-15m".');
    return 0;
  }

  #name(wanted: string): Name {
    const name = this.#take(NAME);
    const sign = { start: name.start - 1, end: name.start };
    if (name.text === "") this.#fail(sign, `Expected ${wanted}.`, EXAMPLE);
    return name;
  }

  #literals(): LiteralsSyntax {
    const start = this.#at;
    const items = [this.#literal()];
    let end = this.#at;
    while (this.#take(/\s*,\s*/y).text !== "") {
      items.push(this.#literal());
      end = this.#at;
    }
    return { kind: "literals", items, start, end };
  }

  #literal(): LiteralSyntax {
    QUOTED.lastIndex = this.#at;
    const quoted = QUOTED.exec(this.text);
    if (quoted) {
      const range = this.#take(QUOTED);
      if (quoted[2] === "") {
        this.#fail(range, "This quote is not closed.", "End the value with '.", `${range.text}'`);
      }
      return { ...range, text: (quoted[1] ?? "").replaceAll("''", "'"), isQuoted: true };
    }
    const word = this.#take(BARE_WORD);
    if (word.text === "") this.#missingValue();
    else if (word.text.startsWith("@")) {
      const hint = "Compare with each field in a rule of its own, inside { or: […] }.";
      this.#fail(word, "A comma list holds only literals.", hint);
    }
    return { isQuoted: false, ...word };
  }

  #missingValue(): void {
    const doubleQuoted = this.#take(/"[^"']*"/y);
    if (doubleQuoted.text === "") return this.#missing("a field or a value", EXAMPLE);
    const meant = `'${doubleQuoted.text.slice(1, -1)}'`;
    this.#fail(doubleQuoted, "Values take single quotes.", `Write ${meant}.`, meant);
  }

  /** Marks what stands in the place of the wanted thing or, at the end, the text that lacks it. */
  #missing(wanted: string, hint: string): void {
    const found = /^\S+/.exec(this.text.slice(this.#at))?.[0];
    if (found !== undefined) {
      const range = { start: this.#at, end: this.#at + found.length };
      return this.#fail(range, `Expected ${wanted}, but found ${found}`, hint);
    }
    const whole = { start: 0, end: this.text.length };
    if (this.text.trim() === "") return this.#fail(whole, "This rule is empty.", EXAMPLE);
    this.#fail(whole, `This rule ends where ${wanted} should follow.`, hint);
  }

  #take(pattern: RegExp): Name {
    const start = this.#at;
    pattern.lastIndex = start;
    const text = pattern.exec(this.text)?.[0] ?? "";
    this.#at += text.length;
    return { text, start, end: this.#at };
  }

  #fail({ start, end }: Range, message: string, hint: string, replacement?: string): void {
    this.problem ??= { start, end, message, hint, replacement };
  }
}

/** Never fails: half-typed text gives the parts that are there, and a problem. */
export function parseComparison(text: string): ComparisonSyntax {
  const parser = new Parser(text);
  const parts = { left: parser.operand(), operator: parser.operator(), right: parser.operand() };
  parser.end();
  return { problem: parser.problem, ...parts };
}

export function parseOperand(text: string): { operand: OperandSyntax; problem?: SyntaxProblem } {
  const parser = new Parser(text);
  const operand = parser.operand();
  parser.end();
  return { operand, problem: parser.problem };
}
