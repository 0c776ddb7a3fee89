import { z } from "zod";

/** A field's type: how it is read from text, and which filters apply to it. */
export interface Column<T = unknown> {
  kind: "text" | "ordered" | "choice" | "bytes" | "json" | "composite" | "incomparable";
  /** Completes "Expected …". */
  expected: string;
  /** Undefined when the text is no such value. */
  parse(text: string): T | undefined;
  /** JSON cannot hold its values as they are. */
  isWide?: boolean;
  isDecimal?: true;
  isOptional?: boolean;
  isList?: boolean;
  /** Its values have a day, and not only a time. */
  isDated?: true;
  /** The database keeps it more finely than the milliseconds of a `Date`. */
  isFine?: true;
  /** The database keeps a zone with each value. */
  isZoned?: true;
  /** Its values may hold commas. */
  isFreeForm?: true;
  /** For a `choice`: its values in the database's sort order. */
  values?: readonly T[];
  /** For a `composite`. */
  columns?: () => Readonly<Record<string, Column>>;
}

/** No database stores a NUL or half of a surrogate pair faithfully. */
export function isStorable(value: string): boolean {
  return !value.includes("\0") && !/\p{Surrogate}/u.test(value);
}

export const text: Column<string> = {
  kind: "text",
  expected: "text without NUL characters",
  isFreeForm: true,
  parse: (value) => (isStorable(value) ? value : undefined),
};

function formatted(expected: string, pattern: RegExp): Column<string> {
  return { kind: "ordered", expected, parse: (value) => (pattern.test(value) ? value : undefined) };
}

export const uuid = formatted("a UUID", /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i);
export const objectId = formatted("an ObjectId of 24 hex digits", /^[\da-f]{24}$/i);
export const bits = formatted("a string of 0 and 1", /^[01]*$/);

/** Text in a column type that cannot be searched, such as `inet`. */
export const opaqueText: Column<string> = { ...text, kind: "ordered" };

export const xml: Column<string> = { ...text, kind: "incomparable" };

export function integer(min: number, max: number): Column<number> {
  return {
    kind: "ordered",
    expected: `a whole number from ${min} to ${max}`,
    parse: (value) =>
      /^-?\d+$/.test(value) && +value >= min && +value <= max ? +value : undefined,
  };
}

export const int = integer(-(2 ** 31), 2 ** 31 - 1);

const NUMBER = /^-?(\d+(\.\d+)?|\.\d+)(e[+-]?\d{1,3})?$/i;

export const float: Column<number> = {
  kind: "ordered",
  expected: "a number",
  parse: (value) => (NUMBER.test(value) && Number.isFinite(+value) ? +value : undefined),
};

export const bigInt: Column<bigint> = {
  kind: "ordered",
  expected: "a whole number that fits 64 bits",
  isWide: true,
  parse(value) {
    const number = /^-?\d{1,19}$/.test(value) ? BigInt(value) : undefined;
    return number !== undefined && BigInt.asIntN(64, number) === number ? number : undefined;
  },
};

export const unsignedBigInt: Column<bigint> = {
  ...bigInt,
  parse: (value) =>
    /^\d{1,20}$/.test(value) && BigInt(value) < 2 ** 64 ? BigInt(value) : bigInt.parse(value),
};

export const decimal: Column<string> = {
  kind: "ordered",
  expected: "a decimal number",
  isDecimal: true,
  isWide: true,
  parse: (value) => (value.length <= 1000 && float.parse(value) !== undefined ? value : undefined),
};

const isoDate = z.union([z.iso.datetime({ offset: true }), z.iso.date()]);

/** In a URL, the + of an offset arrives as a space. */
function withPlus(value: string): string {
  return value.replace(/ (?=\d\d(:?\d\d)?$)/, "+");
}

export const dateTime: Column<Date> = {
  kind: "ordered",
  expected: "an ISO 8601 date, such as 2025-04-05T14:23:45Z",
  isDated: true,
  parse(value) {
    const iso = withPlus(value);
    const date = new Date(isoDate.safeParse(iso).success ? iso : NaN);
    return date.getUTCFullYear() >= 1 && date.getUTCFullYear() <= 9999 ? date : undefined;
  },
};

export const fineDateTime: Column<Date> = { ...dateTime, isFine: true };

const isoDay = z.union([z.iso.datetime({ offset: true, local: true }), z.iso.date()]);

/** The day as it is written, whatever time and zone follow it. */
export const date: Column<Date> = {
  ...dateTime,
  expected: "an ISO 8601 date, such as 2025-04-05",
  parse: (value) =>
    isoDay.safeParse(withPlus(value)).success ? dateTime.parse(value.slice(0, 10)) : undefined,
};

const TIME = /^(\d\d:\d\d)(:\d\d(?:\.\d+)?)?(?:Z|([+-]\d\d)(?::?(\d\d))?)?$/;
const DAY_MS = 86_400_000;

/** A time of day in UTC, which Prisma puts on 1970-01-01. */
export const time: Column<Date> = {
  kind: "ordered",
  expected: "an ISO 8601 time, such as 14:23:45",
  parse(value) {
    const [, clock, seconds = ":00", hours = "+00", minutes = "00"] =
      TIME.exec(withPlus(value)) ?? [];
    const whole = clock ? `1970-01-01T${clock}${seconds}${hours}:${minutes}` : value;
    const instant = dateTime.parse(whole)?.getTime();
    return instant === undefined ? undefined : new Date(((instant % DAY_MS) + DAY_MS) % DAY_MS);
  },
};

export const fineTime: Column<Date> = { ...time, isFine: true };

export const zonedTime: Column<Date> = { ...fineTime, isZoned: true };

export const bytes: Column<Uint8Array<ArrayBuffer>> = {
  kind: "bytes",
  expected: "base64",
  isWide: true,
  parse(value) {
    const base64 = value.replaceAll(" ", "+");
    const decoded = Buffer.from(base64, "base64");
    const isExact = decoded.toString("base64") === base64;
    return isExact ? new Uint8Array(decoded) : undefined;
  },
};

export function oneOf<const T extends string | boolean>(...values: T[]): Column<T> {
  return {
    kind: "choice",
    expected: `one of ${values.join(", ")}`,
    values,
    parse: (value) => values.find((choice) => String(choice) === value),
  };
}

export const boolean = oneOf(false, true);

const MAX_JSON_DEPTH = 64;

/** Deep nesting would overflow the stack of whatever walks the value next. */
export function isStorableJson(value: unknown, depth = 0): boolean {
  // Prisma takes these words for its markers of null, and drops a key called __proto__.
  if (depth === 0 && (value === "DbNull" || value === "JsonNull" || value === "AnyNull"))
    return false;
  if (typeof value === "string") return isStorable(value);
  if (typeof value === "number") return Number.isFinite(value);
  if (typeof value !== "object" || value === null) return value !== undefined;
  return (
    depth < MAX_JSON_DEPTH &&
    Object.entries(value).every(
      ([key, item]) => key !== "__proto__" && isStorable(key) && isStorableJson(item, depth + 1),
    )
  );
}

export const json: Column = {
  kind: "json",
  isFreeForm: true,
  expected: `JSON up to ${MAX_JSON_DEPTH} levels deep that Prisma can store unchanged`,
  parse(value) {
    let parsed: unknown;
    try {
      parsed = JSON.parse(value);
    } catch {
      parsed = value;
    }
    return isStorableJson(parsed) ? parsed : undefined;
  },
};

/** PostgreSQL's `json`, which has fewer operators than its `jsonb`. */
export const plainJson: Column & { isPlain: true } = { ...json, isPlain: true };

export function isComparable(column: Column): boolean {
  return !column.isList && !["json", "composite", "incomparable"].includes(column.kind);
}

export function isBoolean(column: Column): boolean {
  return typeof column.values?.[0] === "boolean";
}

export function composite(columns: () => Record<string, Column>): Column {
  return { kind: "composite", expected: "a field", isWide: true, columns, parse: () => undefined };
}

export function optional<T>(column: Column<T>): Column<T> {
  return { ...column, isOptional: true };
}

export function list<T>(column: Column<T>): Column<T> {
  return { ...column, isList: true };
}
