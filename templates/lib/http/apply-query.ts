import { isDeepStrictEqual } from "node:util";
import type { RequestHandler } from "express";
import type { IsOwn } from "./own-parameters.js";
import type { QueryRules } from "./parse-query.js";
import { keysOf, readQuery, setQuery } from "./parse-query.js";
import type { Shape } from "./shape.js";
import { isRecord } from "./shape.js";
import type { Validator } from "./validator.js";

type Values = Record<string, unknown>;

interface Options extends QueryRules {
  /** Takes no default but that of `fields`, so that none stands in for a bulk write's filter. */
  sentOnly?: boolean;
  /** Tells which parameters later steps must pass over, though they know their names. */
  isOwn?: IsOwn;
}

/**
 * Like `validateQuery`, for a route whose later steps read the URL. What the validator has added
 * or changed goes into `req.url`, the names that it added into `res.locals.unsent`, and those of
 * its own parameters into `res.locals.ownParameters`.
 */
export function applyQuery(validator: Validator, options: Options = {}): RequestHandler {
  const { shape } = validator;
  const { isOwn } = options;

  function applies(name: string, sent: Values, result: Values): boolean {
    if (isDeepStrictEqual(sent[name], result[name])) return false;
    if (Object.hasOwn(sent, name)) return !options.sentOnly || result[name] !== undefined;
    // A client that pages by cursor has no use for a first page.
    if (name === "page" && Object.hasOwn(sent, "cursor")) return false;
    return !options.sentOnly || name === "fields";
  }

  function ownParameters(url: string, sent: Values, result: Values): string[] {
    const names = new URLSearchParams(url.replace(/^[^?]*/, "")).keys();
    return [...names].filter((name) => {
      const keys = keysOf(name, shape, options);
      const [first = ""] = keys;
      const member = shape.member?.(first);
      // An open schema passes on a client's mistakes too, which must not be ignored.
      const isVouched = member !== undefined || !Object.hasOwn(sent, first);
      return isVouched && isOwn?.(keys, result[first], member);
    });
  }

  return async (req, res, next) => {
    // Read twice, since a transform may change its input in place.
    const sent = readQuery(req.url, shape, options);
    const checked = await validator.check(readQuery(req.url, shape, options));
    setQuery(req, checked);
    const result = isRecord(checked) ? withUndeclared(checked, sent, shape) : sent;
    const changed = Object.keys({ ...sent, ...result }).filter((it) => applies(it, sent, result));
    if (changed.length > 0) {
      const [path = ""] = req.url.split("?", 1);
      const kept = [...new URLSearchParams(req.url.slice(path.length))].filter(
        ([name]) => !changed.includes(keysOf(name, shape, options)[0] ?? ""),
      );
      // What the validator does not know goes back as it was written, not split at commas.
      const written = readQuery(req.url, shape, { ...options, parseArray: false });
      const whole = isRecord(checked) ? withUndeclared(checked, written, shape) : written;
      const added = changed.flatMap((name) => toParameters(name, whole[name]));
      res.locals.unsent = changed.filter((name) => !Object.hasOwn(sent, name));
      req.url = `${path}?${new URLSearchParams([...kept, ...added]).toString()}`;
    }
    if (isOwn) res.locals.ownParameters = ownParameters(req.url, sent, result);
    next();
  };
}

/** A validator drops the keys that it does not know, but they are still filters of the client's. */
function withUndeclared(result: Values, sent: Values, shape: Shape): Values {
  const merged = { ...result };
  for (const [key, value] of Object.entries(sent)) {
    const member = shape.member?.(key);
    const made = Object.hasOwn(result, key) ? result[key] : undefined;
    if (!member && made === undefined) merged[key] = value;
    else if (member && isNested(made) && isNested(value)) {
      merged[key] = withUndeclared(made, value, member);
    }
  }
  return merged;
}

function isNested(value: unknown): value is Values {
  return isRecord(value) && !(value instanceof Date);
}

function toParameters(name: string, value: unknown): [string, string][] {
  if (value === undefined) return [];
  if (Array.isArray(value)) {
    if (value.length === 0) return [[name, ""]];
    // The brackets keep a lone item from being split at its commas.
    return value.flatMap((item, at) => toParameters(`${name}[${isNested(item) ? at : ""}]`, item));
  }
  if (isNested(value)) {
    return Object.entries(value).flatMap(([key, item]) => toParameters(`${name}[${key}]`, item));
  }
  const scalar = value as Date | string | number | bigint | boolean | null;
  return [[name, scalar instanceof Date ? scalar.toJSON() : String(scalar)]];
}
