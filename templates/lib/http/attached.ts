import type { Request, RequestHandler } from "express";
import { invalid } from "../http-error.js";
import type { Shape } from "./shape.js";
import { fromText, isRecord } from "./shape.js";

type Holder = Record<string, unknown>;

const attachments = new WeakMap<Request, { keys: string[]; value: unknown }[]>();

/** Puts what stands for an upload in the body, under keys that the config has named. */
export function attach(req: Request, keys: string[], value: unknown): void {
  place(req.body as Holder, keys, value);
  attachments.set(req, [...(attachments.get(req) ?? []), { keys, value }]);
}

/** A validator that does not name an upload's field drops it, and the file would be lost. */
export function keepAttached(req: Request, result: unknown, shape: Shape): unknown {
  for (const { keys, value } of attachments.get(req) ?? []) {
    const declared = keys.reduce<Shape | undefined>((outer, key) => outer?.member?.(key), shape);
    const isDropped = !declared && valueAt(result, keys) === undefined;
    if (isDropped && isRecord(result)) place(result, keys, value);
  }
  return result;
}

/** For read-only fields that an upload fills in: the client itself may not even clear them. */
export function onlyByUpload(fields: string[]): RequestHandler {
  return (req, _res, next) => {
    const rows = rowsOf(req.body);
    const written = fields.find(
      (field) =>
        !attachments.get(req)?.some(({ keys }) => keys[0] === field) &&
        rows.some((row) => valueAt(row, [field]) !== undefined),
    );
    next(written && invalid(written, "Only an upload can write this field."));
  };
}

/** A body and its rows. A form gives those of a bulk create as `0[name]`, or as JSON text. */
export function rowsOf(body: unknown): unknown[] {
  const numbered = isRecord(body) ? Object.entries(body).filter(([key]) => /^\d+$/.test(key)) : [];
  const rows = numbered.map(([, row]) =>
    typeof row === "string" ? fromText(row, { kind: "object" }, { source: "form" }) : row,
  );
  return [...[body].flat(), ...rows];
}

export function valueAt(root: unknown, keys: readonly string[]): unknown {
  const step = (outer: unknown, key: string): unknown =>
    isHolder(outer) && Object.hasOwn(outer, key) ? outer[key] : undefined;
  return keys.reduce(step, root);
}

function isHolder(value: unknown): value is Holder {
  return typeof value === "object" && value !== null;
}

/** A number among the keys stands for a place in a list, as it does for the text of a form. */
function place(holder: Holder, keys: readonly string[], value: unknown, depth = 0): void {
  const [key = "", below] = keys.slice(depth);
  if (below === undefined) return void (holder[key] = value);
  const isIndex = /^\d+$/.test(below);
  const inner = (holder[key] = valueAt(holder, [key]) ?? (isIndex ? [] : {}));
  if (!isHolder(inner) || (Array.isArray(inner) && !isIndex)) {
    throw invalid(keys.join("."), "This is given both as a value and as an object.");
  }
  place(inner, keys, value, depth + 1);
}
