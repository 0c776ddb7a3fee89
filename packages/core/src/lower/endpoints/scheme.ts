import type { Segment } from "../../table/path.js";
import type { SchemeFault } from "./constraint.js";
import { readConstraint } from "./constraint.js";

/** How many routes one method may expand to. */
export const MOST_PATHS = 32;
const MOST_DEPTH = 16;

export interface SchemeParam {
  name: string;
  pattern?: string;
  /** Where the name starts in the text. */
  at: number;
}

/** One of the plain paths that a `Scheme` stands for. */
export interface SchemePath {
  segments: Segment[];
  params: SchemeParam[];
}

/** A slash, other text, or a parameter. */
type Piece = string | SchemeParam;
type Choices = Piece[][];

const NAME = /[A-Za-z_]\w*/y;
const TEXT = /(?:[\p{L}\p{N}_.~@,;=-]|\\[.-])+/uy;

class Refusal extends Error {
  constructor(readonly fault: SchemeFault) {
    super(fault.message);
  }
}

/**
 *     paths   = path ("|" path)*      where a slash follows the bar
 *     path    = ("/" | run ("|" run)*)*
 *     run     = (text | ":" name constraint? "?"? | "(" "?:"? paths ")" "?"?)+
 */
class Parser {
  #at = 0;

  constructor(readonly text: string) {}

  parse(): Choices {
    const choices = this.#paths(0);
    if (this.#at < this.text.length) this.#unexpected();
    return choices;
  }

  #paths(depth: number): Choices {
    let choices = this.#path(depth);
    while (this.#take("|")) choices = this.#either(choices, this.#path(depth));
    return choices;
  }

  #path(depth: number): Choices {
    let choices: Choices = [[]];
    while (!this.#isAt(")") && !this.#isAt("|/") && this.#at < this.text.length) {
      choices = this.#then(choices, this.#take("/") ? [["/"]] : this.#runs(depth));
    }
    return choices;
  }

  #runs(depth: number): Choices {
    let choices = this.#run(depth);
    while (!this.#isAt("|/") && this.#take("|")) choices = this.#either(choices, this.#run(depth));
    return choices;
  }

  #run(depth: number): Choices {
    let choices = this.#item(depth);
    while (!"/|)".includes(this.text.charAt(this.#at))) {
      choices = this.#then(choices, this.#item(depth));
    }
    return choices;
  }

  #item(depth: number): Choices {
    const text = this.#match(TEXT);
    if (text) return [[text.replaceAll("\\", "")]];
    const choices = this.#isAt("(") ? this.#group(depth) : [[this.#param()]];
    return this.#take("?") ? this.#either(choices, [[]]) : choices;
  }

  #group(depth: number): Choices {
    const start = this.#at++;
    if (depth > MOST_DEPTH) this.#fail(start, "Groups are nested too deeply.", "Flatten them.");
    this.#take("?:");
    const choices = this.#paths(depth + 1);
    if (!this.#take(")")) this.#fail(start, "This group is never closed.", 'End it with ")".');
    return choices;
  }

  #param(): SchemeParam {
    if (!this.#take(":")) this.#unexpected();
    const at = this.#at;
    const name = this.#match(NAME);
    if (!name) this.#fail(at - 1, "This parameter has no name.", "Name it, as in :id.");
    if (!this.#isAt("(") || this.#isAt("(?:/") || this.#isAt("(/")) return { name, at };
    const start = this.#at;
    const end = readConstraint(this.text, start);
    if (typeof end !== "number") throw new Refusal(end);
    this.#at = end;
    return { name, at, pattern: this.text.slice(start + 1, end - 1).replace(/^\?:/, "") };
  }

  #then(heads: Choices, tails: Choices): Choices {
    this.#bound(heads.length * tails.length);
    const [only] = tails;
    if (!only || tails.length > 1) return heads.flatMap((a) => tails.map((b) => [...a, ...b]));
    for (const head of heads) for (const piece of only) head.push(piece);
    return heads;
  }

  #either(first: Choices, second: Choices): Choices {
    this.#bound(first.length + second.length);
    return [...first, ...second];
  }

  #bound(count: number): void {
    if (count > MOST_PATHS) throw new Refusal({ start: 0, end: this.text.length, ...TOO_MANY });
  }

  #isAt(text: string): boolean {
    return this.text.startsWith(text, this.#at);
  }

  #take(text: string): boolean {
    const isThere = this.#isAt(text);
    if (isThere) this.#at += text.length;
    return isThere;
  }

  #match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.#at;
    const text = pattern.exec(this.text)?.[0];
    this.#at += text?.length ?? 0;
    return text;
  }

  #unexpected(): never {
    const start = Math.min(this.#at, this.text.length - 1);
    const found = this.text.charAt(start);
    const message = found === "|" ? "An alternative is empty." : `"${found}" cannot stand here.`;
    const hint = "A Scheme holds text, :name, :name(pattern), (?:groups), and ? or | among them.";
    throw new Refusal({ start, end: start + 1, message, hint });
  }

  #fail(start: number, message: string, hint: string): never {
    throw new Refusal({ start, end: this.#at, message, hint });
  }
}

export const TOO_MANY = {
  message: `The optional parts and alternatives here give more than ${MOST_PATHS} routes.`,
  hint: "Take some of the values from the query string, or split the endpoint.",
};

function segmentOf(pieces: Piece[], { length }: string): Segment {
  const params = pieces.filter((piece) => typeof piece !== "string");
  const [first] = params;
  const text = pieces.map((piece) => (typeof piece === "string" ? piece : `:${piece.name}`));
  if (!first) {
    if (!/^\.\.?$/.test(text.join(""))) return { kind: "fixed", text: text.join("") };
    const message = "No client can ask for a segment that is only dots.";
    throw new Refusal({ start: 0, end: length, message, hint: "Remove the segment." });
  }
  if (pieces.length === 1) return { kind: "param", name: first.name, pattern: first.pattern };
  const crowded = params.find((param) =>
    /^[:\p{L}\p{N}_]/u.test(text[pieces.indexOf(param) + 1] ?? ""),
  );
  if (crowded) {
    throw new Refusal({
      start: crowded.at - 1,
      end: crowded.at + crowded.name.length,
      message: `Nothing tells where :${crowded.name} ends.`,
      hint: "Follow it with a slash, a dot or a dash.",
    });
  }
  return { kind: "mixed", text: encodeURI(text.join("")), names: params.map(({ name }) => name) };
}

function pathOf(pieces: Piece[], text: string): SchemePath {
  const runs: Piece[][] = [[]];
  for (const piece of pieces) {
    if (piece === "/") runs.push([]);
    else runs.at(-1)?.push(piece);
  }
  return {
    segments: runs.filter((run) => run.length > 0).map((run) => segmentOf(run, text)),
    params: pieces.filter((piece) => typeof piece !== "string"),
  };
}

/** Expands a `Scheme` into plain paths, in the order in which a regular expression would try them. */
export function parseScheme(text: string): SchemePath[] | SchemeFault {
  try {
    return new Parser(text).parse().map((pieces) => pathOf(pieces, text));
  } catch (error) {
    if (error instanceof Refusal) return error.fault;
    throw error;
  }
}
