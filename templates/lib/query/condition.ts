/** What a rule says about rows: all of them, none, or those that a `where` matches. */
export type Condition<Where> = Where | boolean;

/** The parameters of a route's path. */
export type Params = Readonly<Record<string, unknown>>;

// Prisma reads an empty `OR` or an empty object inside one in surprising ways, so `allOf` and
// `anyOf` settle true and false here.

export function allOf<Where extends object>(conditions: Condition<Where>[]): Condition<Where> {
  if (conditions.includes(false)) return false;
  const wheres = conditions.filter((condition) => condition !== true);
  return wheres.length > 1 ? ({ AND: wheres } as Where) : (wheres[0] ?? true);
}

export function anyOf<Where extends object>(conditions: Condition<Where>[]): Condition<Where> {
  if (conditions.includes(true)) return true;
  const wheres = conditions.filter((condition) => condition !== false);
  return wheres.length > 1 ? ({ OR: wheres } as Where) : (wheres[0] ?? false);
}

export function toWhere<Where extends object>(condition: Condition<Where>, noRows: Where): Where {
  if (condition === true) return {} as Where;
  return condition === false ? noRows : condition;
}

export function isNull(row: object | null | undefined): boolean {
  return row === null;
}

export function isSet(row: object | null | undefined): boolean {
  return row !== null && row !== undefined;
}

interface Decimal {
  comparedTo(other: string): number;
  toString(): string;
}

type Value = string | number | bigint | boolean | Date | Decimal;

function isDecimal(value: Value): value is Decimal {
  return typeof value === "object" && "comparedTo" in value;
}

/** Below, at or above zero; NaN for values that have no order. */
function order(a: Value, b: Value): number {
  if (isDecimal(a)) return a.comparedTo(b.toString());
  if (isDecimal(b)) return -b.comparedTo(a.toString());
  if (a < b) return -1;
  if (a > b) return 1;
  return a <= b ? 0 : NaN;
}

const OUTCOMES = {
  "=": (sign: number) => sign === 0,
  "!=": (sign: number) => sign < 0 || sign > 0,
  "<": (sign: number) => sign < 0,
  "<=": (sign: number) => sign <= 0,
  ">": (sign: number) => sign > 0,
  ">=": (sign: number) => sign >= 0,
};

/** Compares by value, dates and decimals too. It is false when either side is null or missing. */
export function compare(
  left: Value | null | undefined,
  operator: keyof typeof OUTCOMES | "in" | "notIn",
  right: Value | Value[] | null | undefined,
): boolean {
  if (left === null || left === undefined || right === null || right === undefined) return false;
  const signs = [right].flat().map((item) => order(left, item));
  if (operator === "in") return signs.some(OUTCOMES["="]);
  return signs.every(OUTCOMES[operator === "notIn" ? "!=" : operator]);
}

// A path parameter as a value of a field's type, or undefined when it is no such value.

export function asText(param: unknown): string | undefined {
  if (Array.isArray(param)) return asText(param.join("/"));
  if (param instanceof Date) return param.toISOString();
  if (typeof param === "string") return param.includes("\0") ? undefined : param;
  const isPrimitive =
    typeof param === "number" || typeof param === "bigint" || typeof param === "boolean";
  return isPrimitive ? String(param) : undefined;
}

function matching(param: unknown, pattern: RegExp): string | undefined {
  const text = asText(param);
  return text !== undefined && pattern.test(text) ? text : undefined;
}

export function asUuid(param: unknown): string | undefined {
  return matching(param, /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i)?.toLowerCase();
}

export function asObjectId(param: unknown): string | undefined {
  return matching(param, /^[\da-f]{24}$/i)?.toLowerCase();
}

export function asOneOf<const Choice extends string>(
  param: unknown,
  choices: Choice[],
): Choice | undefined {
  return choices.find((choice) => choice === param);
}

export function asBoolean(param: unknown): boolean | undefined {
  const text = matching(param, /^(true|false)$/);
  return text === undefined ? undefined : text === "true";
}

export function asBigInt(param: unknown, bits = 64): bigint | undefined {
  const text = matching(param, /^-?\d{1,40}$/);
  const value = text === undefined ? undefined : BigInt(text);
  return value !== undefined && BigInt.asIntN(bits, value) === value ? value : undefined;
}

export function asUnsignedBigInt(param: unknown): bigint | undefined {
  return asBigInt(param, 65);
}

export function asInt(param: unknown, bits = 32): number | undefined {
  const value = asBigInt(param, bits);
  return value === undefined ? undefined : Number(value);
}

export function asSmallInt(param: unknown): number | undefined {
  return asInt(param, 16);
}

export function asDecimal(param: unknown): string | undefined {
  return matching(param, /^-?\d{1,65}(\.\d{1,65})?(e[+-]?\d{1,2})?$/i);
}

export function asFloat(param: unknown): number | undefined {
  const text = asDecimal(param);
  return text === undefined ? undefined : Number(text);
}

export function asDate(param: unknown): Date | undefined {
  const text = matching(
    param,
    /^\d{4}-\d\d-\d\d(T\d\d:\d\d(:\d\d(\.\d{1,3})?)?(Z|[+-]\d\d:\d\d))?$/,
  );
  if (text === undefined || Number.isNaN(Date.parse(text))) return undefined;
  // JavaScript would take February 30 for a day in March.
  const day = text.slice(0, 10);
  return new Date(day).toISOString().startsWith(day) ? new Date(text) : undefined;
}

/** The day as it is written, whatever time and zone follow it. */
export function asDay(param: unknown): Date | undefined {
  return asDate(param) && asDate(asText(param)?.slice(0, 10));
}

/** A time of day in UTC, which Prisma puts on 1970-01-01. */
export function asTime(param: unknown): Date | undefined {
  const [, clock, zone = "Z"] = /^(\d\d:[\d:.]+)(Z|[+-].+)?$/.exec(asText(param) ?? "") ?? [];
  const instant = asDate(clock ? `1970-01-01T${clock}${zone}` : param);
  instant?.setUTCFullYear(1970, 0, 1);
  return instant;
}
