import type { RequestHandler } from "express";
import type { z } from "zod";
import { dateTime } from "../column.js";
import type { Issue } from "../http-error.js";
import { HttpError, invalid, invalidInput } from "../http-error.js";
import { bare } from "./own-fields.js";
import { issuesOf } from "./validate.js";
import { toWire } from "../wire.js";
import { keepAttached, valueAt } from "./attached.js";
import type { Validated } from "./route-handler.js";
import type { Shape } from "./shape.js";
import { fromText, isRecord } from "./shape.js";
import { withoutUnsent } from "./unsent.js";
import type { Validator } from "./validator.js";
import { bodyFor, isForm } from "./validator.js";
import { zodShape } from "./zod-shape.js";

type Row = Record<string, unknown>;

interface ModelBody {
  /** The generated schema of one row, which knows what each column can store. */
  fields: z.ZodObject;
  /** The model's fields and relations that no client may write on this route. */
  locked: string[];
  operation: "createOne" | "createMany" | "updateOne" | "updateMany";
  /** The validator is the whole model's, so an update need not name all its fields. */
  isPartial?: boolean;
}

/** What a validator's result may have beyond the model's fields. */
export type ExtraKeys<Validator, Field extends string> = Beyond<
  Validated<Validator> extends (infer Item)[] ? Item : Validated<Validator>,
  Field
>;

// `Omit` would lose the named keys of an object that also takes any key.
type Beyond<Body, Field> = { [Key in keyof Body as Exclude<Key, Field>]?: Body[Key] };

const MAX_ROWS = 1000;

/**
 * Validates the body of a model route with the app's own validator. What that gives for the
 * model's fields is then made fit for Prisma. Its other keys stay, for interceptors.
 */
export function validateModelBody(validator: Validator, options: ModelBody): RequestHandler {
  const { fields, locked, operation, isPartial } = options;
  const columns = fields.partial();
  const isColumn = (key: string): boolean => Object.hasOwn(fields.shape, key);
  const hasInheritedName = Object.keys(fields.shape).some((key) => key in Object.prototype);
  const isBulk = operation === "createMany";
  const takesRows = isBulk && validator.shape.kind !== "list";
  const shape: Shape = takesRows
    ? { kind: "list", member: () => validator.shape }
    : validator.shape;

  function refuseLocked(sent: unknown): void {
    const keys = isRecord(sent) ? locked.filter((key) => Object.hasOwn(sent, key)) : [];
    const message = "This field does not exist or cannot be written.";
    if (keys.length > 0) throw invalidInput(keys.map((path) => ({ path, message })));
  }

  async function check(sent: unknown): Promise<unknown> {
    const result = await validator.check(sent, isPartial);
    if (!operation.startsWith("update") || !isRecord(sent) || !isRecord(result)) return result;
    return withoutUnsent(result, { validator, isPartial, sent, columns: zodShape(fields) });
  }

  function toRow(result: unknown, body: unknown, cameAsText: boolean): Row {
    if (!isRecord(result)) throw invalid("", "Expected an object.");
    const entries = Object.entries(result).filter(
      ([key, value]) => value !== undefined && !locked.includes(key),
    );
    const written = entries
      .filter(([key]) => isColumn(key))
      .map(([key, value]) => [key, withZone(value, valueAt(body, [key]))] as const);
    const own = asJson(Object.fromEntries(written));
    const stored = columns.safeParse(
      bare(cameAsText ? fromText(own, zodShape(fields), { source: "form" }) : own),
    );
    if (!stored.success) throw invalidInput(issuesOf(stored.error));
    const row = {
      ...Object.fromEntries(entries.filter(([key]) => !isColumn(key))),
      ...stored.data,
    };
    return hasInheritedName ? bare(row) : row;
  }

  return async (req, _res, next) => {
    const sent = bodyFor(req, shape);
    if (!isBulk) {
      refuseLocked(sent);
      const row = toRow(keepAttached(req, await check(sent), shape), req.body, isForm(req));
      if (operation === "updateMany" && Object.keys(row).length === 0) {
        throw invalid("", "Name a field to change.");
      }
      req.body = row;
      return next();
    }
    if (Array.isArray(sent)) await eachRow(sent, refuseLocked);
    const results = takesRows
      ? await eachRow(sent, (row) => validator.check(row))
      : await validator.check(sent);
    req.body = await eachRow(results, (row, index) =>
      toRow(row, valueAt(req.body, [String(index)]), isForm(req)),
    );
    next();
  };
}

/** A Date has lost the zone that it was sent with, which decides the day of a date column. */
function withZone(value: unknown, sent: unknown): unknown {
  if (Array.isArray(value) && Array.isArray(sent)) {
    return value.map((item, index) => withZone(item, sent[index]));
  }
  if (!(value instanceof Date) || typeof sent !== "string") return value;
  return dateTime.parse(sent)?.getTime() === value.getTime() ? sent : value;
}

/** A validator may give a Date, a BigInt or bytes, where the generated schema reads their text. */
function asJson(row: Row): unknown {
  try {
    return JSON.parse(JSON.stringify(toWire(row)));
  } catch (error) {
    throw error instanceof RangeError ? invalid("", "The body is nested too deeply.") : error;
  }
}

async function eachRow(
  rows: unknown,
  step: (row: unknown, index: number) => unknown,
): Promise<unknown[]> {
  if (!Array.isArray(rows) || rows.length === 0 || rows.length > MAX_ROWS) {
    throw invalid("", `Expected a list of 1 to ${MAX_ROWS} rows.`);
  }
  const results: unknown[] = [];
  const issues: Issue[] = [];
  for (const [index, row] of rows.entries()) {
    try {
      results.push(await step(row, index));
    } catch (error) {
      if (!(error instanceof HttpError) || !error.issues) throw error;
      for (const { path, message } of error.issues) {
        issues.push({ path: path ? `${index}.${path}` : String(index), message });
      }
    }
  }
  if (issues.length > 0) throw invalidInput(issues);
  return results;
}

/** A body without the keys that are no fields of the model, such as `confirmPassword`. */
export function storedPart<Body extends object>(
  body: Body,
  fields: string[],
  required: string[] = [],
): Body {
  const absent = required.filter((key) => valueAt(body, [key]) === undefined);
  if (absent.length > 0) {
    throw invalidInput(absent.map((path) => ({ path, message: "This field is required." })));
  }
  return Object.fromEntries(Object.entries(body).filter(([key]) => fields.includes(key))) as Body;
}
