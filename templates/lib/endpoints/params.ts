import type { Request } from "express";
import type { Issue } from "../http-error.js";
import { HttpError, invalidInput } from "../http-error.js";
import { isTooDeep, Refusal, TOO_DEEP } from "./check-value.js";
import type { Row } from "./functions.js";
import type { Checker } from "./ptype.js";

export interface Param {
  /** By default the path, else the body, else the query string. */
  in?: "path" | "header";
  aliases?: readonly string[];
  type?: Checker | undefined;
  required?: boolean;
  default?: unknown;
  format?(cls: Row): unknown;
}

type Typed<P, Otherwise = unknown> = P extends { type: { check(value: unknown): infer Checked } }
  ? Exclude<Checked, Refusal>
  : Otherwise;

/** The value of a parameter that is there. */
export type Present<P> = P extends { format(cls: never): infer Formatted }
  ? unknown extends Formatted
    ? Typed<P>
    : NonNullable<Formatted> | Typed<P, never>
  : Typed<P>;

type Absent<P> = P extends { required: true }
  ? never
  : P extends { default: infer Default }
    ? [Present<P>] extends [Default]
      ? never
      : Exclude<Default, Present<P>>
    : undefined;

export type ValueOf<P> = Present<P> | Absent<P>;

type Values = Map<string, unknown>;

interface Field extends Param {
  key: string;
  /** In lower case. */
  name: string;
  names: string[];
}

/**
 * Makes the function that reads these parameters from a request, or throws a 400 that names each
 * one at fault. Names match in any letter case. `extra` counts as part of the body.
 */
export function paramReader<Table extends Record<string, Param>>(
  table: Table,
): (req: Request, extra?: object) => { [Key in keyof Table]: ValueOf<Table[Key]> } {
  const fields = Object.entries(table).map(([key, param]): Field => {
    const names = [key, ...(param.aliases ?? [])].map((name) => name.toLowerCase());
    return { ...param, key, name: key.toLowerCase(), names };
  });
  const hasFormats = fields.some((field) => field.format !== undefined);
  const typed = new Set(fields.flatMap(({ name, type }) => (type ? [name] : [])));
  const isPathOnly = !hasFormats && fields.every((field) => field.in !== undefined);

  return (req, extra) => {
    const path = byLowerCase(req.params);
    const body = isPathOnly ? NONE : byLowerCase(req.body, extra);
    const query = isPathOnly ? NONE : queryOf(req);
    const issues: Issue[] = [];
    const sent = fields.map((field) => {
      const value = find(field, req, path, body, query);
      if (value === undefined && field.format) return undefined;
      return checked(value, field, issues);
    });
    if (issues.length > 0) throw invalidInput(issues);

    const values = fields.map((field, index) => sent[index] ?? defaultOf(field));
    if (hasFormats) {
      const own = fields.map(({ name }, index) => [name, values[index]] as const);
      const cls = Object.fromEntries<unknown>([...query, ...body, ...path, ...own]);
      for (const [index, field] of fields.entries()) {
        if (!field.format) continue;
        values[index] = formatted(field, sent[index] !== undefined, cls, typed, issues);
      }
      if (issues.length > 0) throw invalidInput(issues);
    }
    return Object.fromEntries(fields.map(({ key }, index) => [key, values[index]])) as never;
  };
}

const NONE: Values = new Map();

function byLowerCase(...sources: unknown[]): Values {
  const values: Values = new Map();
  for (const source of sources) {
    const isRecord = typeof source === "object" && source !== null && !Array.isArray(source);
    if (!isRecord || source instanceof Uint8Array) continue;
    for (const [name, value] of Object.entries(source)) values.set(name.toLowerCase(), value);
  }
  return values;
}

/**
 * Read from the URL, because a query parser or a validator may have changed `req.query`.
 * A name that came with brackets is also there as `name[]`.
 */
function queryOf({ url }: Request): Values {
  const values = new Map<string, string | string[]>();
  const start = url.indexOf("?");
  for (const [key, value] of start < 0 ? [] : new URLSearchParams(url.slice(start))) {
    const name = key.toLowerCase().replace(/\[\d*\]$/, "");
    const earlier = values.get(name);
    if (Array.isArray(earlier)) earlier.push(value);
    else values.set(name, earlier === undefined ? value : [earlier, value]);
    if (key.endsWith("]")) values.set(`${name}[]`, value);
  }
  return values;
}

function find(field: Field, req: Request, path: Values, body: Values, query: Values): unknown {
  const first = (read: (name: string) => unknown): unknown =>
    field.names.map(read).find((value) => value !== undefined && value !== null);
  if (field.in === "header") {
    return first((name) => (Object.hasOwn(req.headers, name) ? req.headers[name] : undefined));
  }
  const inPath = first((name) => path.get(name));
  if (inPath !== undefined || field.in === "path") return inPath;
  const inBody = first((name) => body.get(name));
  if (inBody !== undefined) return inBody;
  const value = first((name) => query.get(name));
  if (value === undefined || !field.type?.iterable) return value;
  const isItemized = Array.isArray(value) || field.names.some((name) => query.has(`${name}[]`));
  return isItemized ? listFrom([value].flat() as string[], field.type) : value;
}

/** Items that were given one by one are taken whole, if they are text that may hold the separator. */
function listFrom(sent: string[], type: Checker): string | string[] {
  const items = sent.filter((item) => item !== "");
  const isWhole =
    type.type === "String" &&
    items.some((item) => item.includes(type.separator)) &&
    !(type.check(items) instanceof Refusal);
  return isWhole ? items : sent.join(type.separator);
}

function checked(value: unknown, { key, type, required }: Field, issues: Issue[]): unknown {
  if (value === undefined || (required && value === "")) {
    if (required) issues.push({ path: key, message: "This parameter is required." });
    return undefined;
  }
  const result = type ? type.check(value) : isTooDeep(value) ? TOO_DEEP : value;
  if (!(result instanceof Refusal)) return result;
  issues.push({ path: key, message: result.message });
  return undefined;
}

/** A copy, so that no request sees what another has done to it. */
function defaultOf({ default: value, required }: Field): unknown {
  if (required) return undefined;
  const isData = Array.isArray(value) || value instanceof Date || value?.constructor === Object;
  return isData ? structuredClone(value) : value;
}

function formatted(
  field: Field,
  wasSent: boolean,
  cls: Row,
  typed: ReadonlySet<string>,
  issues: Issue[],
): unknown {
  const read = new Set<string>();
  const watched = new Proxy(
    { ...cls },
    {
      get(values, name: string): unknown {
        if (values[name] !== undefined) read.add(name);
        return values[name];
      },
    },
  );
  let value: unknown;
  try {
    value = field.format?.call({ Default: defaultOf(field) }, watched);
  } catch (error) {
    if (error instanceof HttpError) throw error;
    // As in a sanitizer: `cls.name.trim()` throws because of what was sent, or was not.
    const message = wasSent
      ? "This value is not valid."
      : "This parameter is missing or not valid.";
    issues.push({ path: field.key, message });
    return undefined;
  }
  if (value === undefined || value === null) {
    checked(undefined, field, issues);
    return value === null ? null : defaultOf(field);
  }
  if (value === cls[field.name]) return value;
  // Format may reshape its own value, with the help of other checked ones. Anything else stands in
  // for that value and comes from the client too, even when the key was sent beside it.
  const isReshaped =
    wasSent &&
    read.has(field.name) &&
    [...read].every((name) => typed.has(name) && cls[name] !== value);
  return isReshaped ? value : checked(value, field, issues);
}
