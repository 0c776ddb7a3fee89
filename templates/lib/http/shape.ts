/** What a validator expects, as far as that decides how to read text. */
export interface Shape {
  /** `parsed` is text that the validator itself turns into something else. */
  kind:
    | "text"
    | "parsed"
    | "number"
    | "bigint"
    | "boolean"
    | "date"
    | "list"
    | "object"
    | "unknown";
  isNullable?: boolean;
  /** A function, since a shape may contain itself. A list gives its item for any key. */
  member?: (key: string) => Shape | undefined;
}

export const UNKNOWN: Shape = { kind: "unknown" };

/** Each switch is on unless it is false. */
export interface TextRules {
  parseNumber?: boolean;
  parseBoolean?: boolean;
  parseNull?: boolean;
  parseArray?: boolean;
  /** A form has no commas between values, but has empty inputs and checkboxes. */
  source?: "query" | "form" | "path";
}

const NUMBER = /^-?\d+(\.\d+)?(e[-+]?\d+)?$/i;

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Turns the text of a URL or a form into the values that `shape` expects. */
export function fromText(value: unknown, shape: Shape, rules: TextRules): unknown {
  const member = (key: string, item: unknown): unknown =>
    fromText(item, shape.member?.(key) ?? UNKNOWN, rules);
  if (Array.isArray(value)) {
    const item = shape.member?.("0") ?? UNKNOWN;
    return value.map((one) => listItem(one, item, rules));
  }
  if (isRecord(value)) {
    const keys = Object.keys(value);
    const isIndexed = keys.length > 0 && keys.every((key, index) => key === String(index));
    if (isIndexed && shape.kind !== "object") {
      return keys.map((key) => listItem(value[key], shape.member?.(key) ?? UNKNOWN, rules));
    }
    const entries = keys.map((key) => [key, member(key, value[key])] as const);
    return Object.fromEntries(entries.filter(([, item]) => item !== undefined));
  }
  if (typeof value !== "string") return value;
  if (rules.source === "form") return fromInput(value, shape, rules);
  if (rules.source === "path") return scalar(value, shape.kind, rules);
  const isUnknown = shape.kind === "unknown";
  if (value === "null" && rules.parseNull !== false && (isUnknown || shape.isNullable)) return null;
  const items = rules.parseArray === false ? [value] : value.split(",");
  if (shape.kind === "list") return value === "" ? [] : items.map((item) => member("0", item));
  if (!isUnknown) return scalar(value, shape.kind, rules);
  if (items.length > 1) return items.map((item) => member("0", item));
  return scalar(value, isPlainNumber(value) ? "number" : "boolean", rules);
}

/** An item that was given by itself is taken whole, unless it is plainly a list of numbers. */
function listItem(item: unknown, shape: Shape, rules: TextRules): unknown {
  const isText =
    typeof item === "string" && shape.kind === "unknown" && !item.split(",").every(isPlainNumber);
  return fromText(item, shape, isText ? { ...rules, parseArray: false } : rules);
}

/** With no validator to go by, "007" and an id of 20 digits stay as they were written. */
function isPlainNumber(text: string): boolean {
  return String(Number(text)) === text;
}

function fromInput(text: string, shape: Shape, rules: TextRules): unknown {
  const { kind, isNullable } = shape;
  if (kind === "text" || kind === "unknown") return text;
  if (text === "" && isNullable) return null;
  if (text === "" && kind !== "parsed") return undefined;
  if (kind === "boolean" && text === "on") return true;
  if ((kind === "object" && text.startsWith("{")) || (kind === "list" && text.startsWith("["))) {
    try {
      return JSON.parse(text);
    } catch {
      // It is plain text after all.
    }
  }
  return kind === "list" ? fromText([text], shape, rules) : scalar(text, kind, rules);
}

/** Text that does not fit stays text, for the validator to refuse. */
function scalar(text: string, kind: Shape["kind"], rules: TextRules): unknown {
  if (kind === "date") return /^\d{4}-\d\d-\d\d/.test(text) ? new Date(text) : text;
  if (kind === "boolean" && rules.parseBoolean !== false) {
    return text === "true" || (text === "false" ? false : text);
  }
  if (rules.parseNumber === false) return text;
  if (kind === "number" && NUMBER.test(text)) return Number(text);
  return kind === "bigint" && /^-?\d{1,100}$/.test(text) ? BigInt(text) : text;
}
