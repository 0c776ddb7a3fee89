import { z } from "zod";
import * as column from "../column.js";

type Present<Body> = { [Key in keyof Body]: Exclude<Body[Key], undefined> };

/** What a body's schema gives. JSON has no `undefined`, so a key is either absent or has a value. */
export type Body<Schema extends z.ZodType> =
  z.output<Schema> extends (infer Row)[] ? Present<Row>[] : Present<z.output<Schema>>;

/** A schema for a value that travels as text: in the URL, or as a JSON string. */
export function fromText<T>(type: column.Column<T>): z.ZodType<T, string> {
  const message = `Expected ${type.expected}.`;
  return z.string(message).transform((value, context) => {
    const parsed = type.parse(value);
    if (parsed !== undefined) return parsed;
    context.addIssue(message);
    return z.NEVER;
  });
}

export const text = z.string().refine(column.isStorable, `Expected ${column.text.expected}.`);

/** The database counts characters, where `.max()` may count UTF-16 units. */
export function varChar(length: number): z.ZodString {
  return text.refine(
    (value) => value.length <= length || [...value].length <= length,
    `Expected at most ${length} characters.`,
  );
}

/** Text that must be able to stand as a segment of the row's URL. */
export function segment(schema: z.ZodString): z.ZodString {
  return schema.refine((value) => !/^\.{0,2}$/.test(value), 'A key cannot be empty, "." or "..".');
}

export const uuid = fromText(column.uuid);
export const objectId = fromText(column.objectId);
export const bits = fromText(column.bits);
export const dateTime = fromText(column.dateTime);
export const date = fromText(column.date);
export const time = fromText(column.time);

/** Prisma's adapter for MySQL would read the year 0001 back as 2001. */
export const mysqlDateTime = dateTime.refine(
  (value) => value.getUTCFullYear() >= 100,
  "Expected a year from 0100 on.",
);

export const bytes = fromText(column.bytes);

// A JSON number beyond 2^53 has already lost digits, so it is left to fail as "not text".
function digits(value: unknown): unknown {
  const isExact = typeof value === "number" && Math.abs(value) <= Number.MAX_SAFE_INTEGER;
  return isExact ? String(value) : value;
}

// Annotated, because without `strictNullChecks` zod would infer a pipe to be optional.
export const bigInt: z.ZodType<bigint> = z.preprocess(digits, fromText(column.bigInt));
export const unsignedBigInt: z.ZodType<bigint> = z
  .preprocess(digits, fromText(column.unsignedBigInt))
  .refine((value) => value >= 0, "Expected a number that is not negative.");
export const decimal: z.ZodType<string> = z.preprocess(digits, fromText(column.decimal));

/** Refuses a number that a `Decimal(precision, scale)` column would round or reject. */
export function fixedDecimal(precision: number, scale: number): z.ZodType<string> {
  return decimal.refine(
    (value) => {
      const [mantissa = "", exponent = "0"] = value.replace("-", "").split(/e/i);
      const [whole = "", fraction = ""] = mantissa.split(".");
      const all = whole + fraction;
      const point = whole.length + Number(exponent);
      const first = all.search(/[1-9]/);
      const end = all.replace(/0+$/, "").length;
      return first < 0 || (point - first <= precision - scale && end - point <= scale);
    },
    `Expected at most ${precision - scale} digits before the point and ${scale} after it.`,
  );
}

export type Json = string | number | boolean | (Json | null)[] | { [key: string]: Json | null };

export const json = z.custom<Json>(
  (value) => value !== null && column.isStorableJson(value),
  `Expected ${column.json.expected}.`,
);

/** For a `Json?` field. Prisma wants to be told which kind of null is meant. */
export function jsonOr<Null>(databaseNull: Null): z.ZodType<Json | Null> {
  return json.nullable().transform((value) => value ?? databaseNull);
}

const MAX_ROWS = 1000;

/** A list of bounded length. The length is checked first, so that refusing it is cheap. */
export function listOf<Item extends z.ZodType>(item: Item, min = 0): z.ZodType<z.output<Item>[]> {
  return z.array(z.any()).min(min).max(MAX_ROWS).pipe(z.array(item));
}

type Keys<Name extends string, T> = Record<Name, T>[];

/** The keys of rows to link, each as `1` or as `{ "id": 1 }`. */
function keys<Name extends string, T>(name: Name, value: z.ZodType<T>): z.ZodType<Keys<Name, T>> {
  const wrap = (key: unknown): unknown => (typeof key === "object" ? key : { [name]: key });
  const named = (key: object): Record<Name, T> => key as Record<Name, T>;
  return listOf(z.preprocess(wrap, z.strictObject({ [name]: value }).transform(named)));
}

/** A many-to-many field in an update. */
export function links<Name extends string, T>(
  name: Name,
  value: z.ZodType<T>,
): z.ZodType<Partial<Record<"connect" | "disconnect" | "set", Keys<Name, T>>>> {
  const list = keys(name, value).exactOptional();
  return z.strictObject({ connect: list, disconnect: list, set: list });
}

/** A many-to-many field in a create, where `set` and `connect` come to the same. */
export function newLinks<Name extends string, T>(
  name: Name,
  value: z.ZodType<T>,
): z.ZodType<{ connect: Keys<Name, T> }> {
  const list = keys(name, value).default([]);
  const both = z.strictObject({ connect: list, set: list });
  return both.transform(({ connect, set }) => ({ connect: [...set, ...connect] }));
}

/** The body of a bulk update, which must change something. */
export function someOf<Body extends z.ZodObject>(body: Body): Body {
  return body.refine((fields) => Object.keys(fields).length > 0, "Name a field to change.");
}
