import type { Findings, Named, NameKind } from "../source/findings.js";
import { asCandidate, unknownName } from "../source/findings.js";
import type { Span } from "../source/span.js";
import { nearest } from "../source/suggest.js";
import type { Code, Entry, ObjectValue, StringValue, Value } from "./value.js";

const KIND_NAMES: Record<Value["kind"], string> = {
  string: "a string",
  number: "a number",
  boolean: "a boolean",
  null: "null",
  undefined: "undefined",
  regexp: "a regular expression",
  array: "an array",
  object: "an object",
  function: "a function",
  builtin: "an export of create-routes/config",
  form: "a call of create-routes/config",
  opaque: "code",
  invalid: "broken text",
};

const NOTHING = (): never[] => [];

/** The known entries of an object, by key. */
export type Entries<Key extends string> = Partial<Record<Key, Entry>>;

/** The characters between a string's quotes. */
export function contentSpan(value: StringValue): Span {
  return value.spanOf(0, value.value.length);
}

/** The names that no other item of a list has. */
export function notListed<T extends Named>(
  among: readonly T[],
  list: Value | undefined,
  own: Value,
): T[] {
  const others = list?.kind === "array" ? list.items.filter((item) => item !== own) : [];
  return among.filter(
    ({ name }) => !others.some((it) => it.kind === "string" && it.value === name),
  );
}

/**
 * Checks config values against the form that an option wants. Each method takes an absent value
 * quietly, reports a wrong one, and answers undefined for both.
 */
export class Expect {
  constructor(readonly findings: Findings) {}

  /** Reports that a value is not what its place wants, such as `a positive number`. */
  mismatch(value: Value, wanted: string): undefined {
    if (value.kind === "opaque") {
      this.findings.error("not-static", value.cause, value.reason, { hint: value.hint });
    } else if (value.kind !== "invalid") {
      const found = "value" in value ? JSON.stringify(value.value) : KIND_NAMES[value.kind];
      this.findings.error("bad-value", value.span, `Expected ${wanted}, but found ${found}.`, {
        hint: `Write ${wanted} here.`,
      });
    }
    return undefined;
  }

  #kind<Kind extends Value["kind"]>(
    value: Value | undefined,
    kind: Kind,
    wanted = KIND_NAMES[kind],
  ): Extract<Value, { kind: Kind }> | undefined {
    if (value === undefined || value.kind === "undefined") return undefined;
    if (value.kind !== kind) return this.mismatch(value, wanted);
    return value as Extract<Value, { kind: Kind }>;
  }

  object(value: Value | undefined, wanted?: string): ObjectValue | undefined {
    return this.#kind(value, "object", wanted);
  }

  array(value: Value | undefined, wanted?: string): Value[] | undefined {
    return this.#kind(value, "array", wanted)?.items;
  }

  string(value: Value | undefined, wanted?: string): StringValue | undefined {
    return this.#kind(value, "string", wanted);
  }

  strings(value: Value | undefined): StringValue[] | undefined {
    return this.array(value, "an array of strings")
      ?.map((item) => this.string(item))
      .filter((item) => item !== undefined);
  }

  boolean(value: Value | undefined): boolean | undefined {
    return this.#kind(value, "boolean", "true or false")?.value;
  }

  integer(value: Value | undefined, min: number, max?: number): number | undefined {
    const wanted = `a whole number ${max === undefined ? `of at least ${min}` : `from ${min} to ${max}`}`;
    const number = this.#kind(value, "number", wanted);
    if (!number) return undefined;
    const fits = number.value >= min && number.value <= (max ?? Infinity);
    return Number.isSafeInteger(number.value) && fits
      ? number.value
      : this.mismatch(number, wanted);
  }

  oneOf<const Choice extends string>(
    value: Value | undefined,
    choices: readonly Choice[],
  ): Choice | undefined {
    const text = this.string(value, `one of ${choices.map((name) => `"${name}"`).join(", ")}`);
    if (!text) return undefined;
    return this.findings.resolve({
      name: text.value,
      span: contentSpan(text),
      among: choices.map((name) => ({ name })),
      kind: "option",
      code: "bad-value",
      message: `"${text.value}" is not a choice here.`,
    })?.name;
  }

  /** A function, a validator or anything else that only has a value at run time. */
  code(value: Value | undefined, wanted: string): Code | undefined {
    if (value === undefined || value.kind === "undefined") return undefined;
    if (value.kind === "function") return value.code;
    if (value.kind === "opaque" && !value.isUndeclared) return value.code;
    return this.mismatch(value, wanted);
  }

  /** Records the names for a blank place in an object or a list: those that it lacks so far. */
  offer(value: Value | undefined, kind: NameKind, among: readonly Named[]): void {
    if (!value?.literal) return;
    const has = (name: string): boolean =>
      value.kind === "object"
        ? value.entries.some(({ key }) => key === name)
        : value.kind === "array" && value.items.some((it) => "value" in it && it.value === name);
    this.findings.additions.set(value.literal, () =>
      among.filter(({ name }) => !has(name)).map((item) => asCandidate(item, kind)),
    );
  }

  /**
   * The entries of an object with fixed keys. Any other key is `unknown-option`. A misspelt one is
   * read as the key that was meant, so that what depends on it is not a mistake as well.
   */
  entries<const Key extends string>(
    value: Value | undefined,
    keys: readonly Key[],
    owner: string,
  ): Entries<Key> {
    const found: Entries<Key> = {};
    // The names of options are TypeScript's to complete.
    if (value?.literal) this.findings.additions.set(value.literal, NOTHING);
    const entries = this.object(value)?.entries ?? [];
    for (const entry of entries) {
      if (keys.includes(entry.key as Key)) {
        if (entry.value.kind !== "undefined") found[entry.key as Key] = entry;
        continue;
      }
      this.#unknownOption(entry, keys, owner);
      const meant = nearest(entry.key, keys);
      if (meant === undefined || entries.some(({ key }) => key === meant)) continue;
      this.findings.mute(entry.keySpan, entry.value.span);
      if (entry.value.kind !== "undefined") found[meant as Key] ??= { ...entry, key: meant };
    }
    return found;
  }

  #unknownOption(entry: Entry, keys: readonly string[], owner: string): void {
    const diagnostic = unknownName({
      name: entry.key,
      span: entry.keySpan,
      among: keys.map((name) => ({ name })),
      code: "unknown-option",
      message: `"${entry.key}" is not an option of ${owner}.`,
    });
    this.findings.report({ severity: "error", ...diagnostic });
  }
}
