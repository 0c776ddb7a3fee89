import type { Field } from "../schema/data-model.js";
import type { LiteralOperand, ValueType } from "../table/rule.js";

export const TEXT: ValueType = { name: "String" };

const FORMATS = new Map<string | undefined, ValueType["format"]>([
  ["String Uuid", "uuid"],
  ["String UniqueIdentifier", "uuid"],
  ["String ObjectId", "objectId"],
  ["Int SmallInt", "smallInt"],
  ["Int Int2", "smallInt"],
  ["BigInt UnsignedBigInt", "unsignedBigInt"],
  ["DateTime Date", "date"],
  ["DateTime Time", "time"],
  ["DateTime Timetz", "time"],
]);

/** Undefined for a field that rules cannot compare. */
export function typeOf(field: Field): ValueType | undefined {
  if (field.kind === "enum") return { name: "Enum", enum: field.enum };
  if (field.kind !== "scalar" || field.type === "Json" || field.type === "Bytes") return undefined;
  return { name: field.type, format: FORMATS.get(`${field.type} ${field.nativeType?.name}`) };
}

export function typeName(type: ValueType): string {
  return type.enum?.name ?? type.name;
}

export function isSameType(a: ValueType, b: ValueType): boolean {
  return a.name === b.name && a.enum === b.enum;
}

const WIDER: Partial<Record<ValueType["name"], ValueType["name"][]>> = {
  Int: ["BigInt", "Float", "Decimal"],
  Float: ["Decimal"],
  Enum: ["String"],
};

/** Whether Prisma takes every value of `from`, unchanged, for a field of `to`. */
export function fitsIn(from: ValueType, to: ValueType): boolean {
  return isSameType(from, to) || (WIDER[from.name]?.includes(to.name) ?? false);
}

export function isOrdered({ name }: ValueType): boolean {
  return name !== "Enum" && name !== "Boolean";
}

const INTEGER = /^-?\d+$/;
export const NUMBER = /^-?\d+(\.\d+)?(e[+-]?\d{1,3})?$/i;
const DATE = /^(\d{4}-\d\d-\d\d)(T\d\d:\d\d(:\d\d(\.\d{1,3})?)?(Z|[+-]\d\d:\d\d))?$/;
const TIME = /^(\d\d:\d\d(?::\d\d(?:\.\d{1,3})?)?)(Z|[+-]\d\d:\d\d)?$/;
const PATTERNS = {
  uuid: /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i,
  objectId: /^[\da-f]{24}$/i,
};

function isInteger(text: string, bits: number): boolean {
  return INTEGER.test(text) && BigInt.asIntN(bits, BigInt(text)) === BigInt(text);
}

function toDate(text: string): string | undefined {
  const day = DATE.exec(text)?.[1];
  if (day === undefined || Number.isNaN(Date.parse(text))) return undefined;
  // JavaScript would take February 30 for a day in March.
  return new Date(day).toISOString().startsWith(day) ? new Date(text).toISOString() : undefined;
}

/** Prisma puts a time of day on 1970-01-01. */
function toTime(text: string): string | undefined {
  const [, clock, zone = "Z"] = TIME.exec(text) ?? [];
  const instant = toDate(clock ? `1970-01-01T${clock}${zone}` : text);
  return instant && `1970-01-01${instant.slice(instant.indexOf("T"))}`;
}

function convert(text: string, type: ValueType): LiteralOperand["value"] | undefined {
  switch (type.name) {
    case "String":
      if (type.format !== "uuid" && type.format !== "objectId") return text;
      return PATTERNS[type.format].test(text) ? text.toLowerCase() : undefined;
    case "Enum":
      return type.enum?.values.find((value) => value.name === text)?.name;
    case "Boolean":
      return text === "true" || text === "false" ? text === "true" : undefined;
    case "Int":
      return isInteger(text, type.format === "smallInt" ? 16 : 32) ? Number(text) : undefined;
    case "BigInt":
      return isInteger(text, type.format === "unsignedBigInt" ? 65 : 64)
        ? BigInt(text).toString()
        : undefined;
    case "Float":
      return NUMBER.test(text) && Number.isFinite(Number(text)) ? Number(text) : undefined;
    case "Decimal":
      return NUMBER.test(text) ? text : undefined;
    case "DateTime":
      if (type.format === "time") return toTime(text);
      // A day is the one that is written, whatever zone follows it.
      return toDate(text) && toDate(type.format === "date" ? text.slice(0, 10) : text);
  }
}

/** The text as a value of the type, if it is one. */
export function literalOf(text: string, type: ValueType): LiteralOperand | undefined {
  const value = convert(text, type);
  return value === undefined ? undefined : { kind: "literal", value, type };
}

const SPELLINGS: Record<ValueType["name"] | NonNullable<ValueType["format"]>, string> = {
  String: "text",
  Enum: "one of its values",
  Boolean: "true or false",
  Int: "a whole number of at most 32 bits",
  BigInt: "a whole number of at most 64 bits",
  Float: "a number",
  Decimal: "a number",
  DateTime: "a date such as 2030-01-31, or a time such as 2030-01-31T12:00:00Z",
  uuid: "a UUID",
  objectId: "an ObjectId of 24 hexadecimal digits",
  smallInt: "a whole number of at most 16 bits",
  unsignedBigInt: "a whole number of at most 64 bits",
  date: "a date such as 2030-01-31",
  time: "a time such as 12:00:00",
};

/** How a value of the type is written. */
export function spelling(type: ValueType): string {
  return SPELLINGS[type.format ?? type.name];
}
