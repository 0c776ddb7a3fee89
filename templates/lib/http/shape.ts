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
  if (Array.isArray(value)) return value.map((item) => member("0", item));
  if (isRecord(value)) {
    const entries = Object.entries(value).map(([key, item]) => [key, member(key, item)] as const);
    const isIndexed = entries.length > 0 && entries.every(([key], index) => key === String(index));
    if (isIndexed && shape.kind !== "object") return entries.map(([, item]) => item);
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
  // With no validator to go by, "007" and an id of 20 digits stay as they were written.
  const isNumber = String(Number(value)) === value;
  return scalar(value, isNumber ? "number" : "boolean", rules);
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
