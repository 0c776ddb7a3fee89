import type { RequestHandler } from "express";
import { invalid } from "../http-error.js";
import { append, bracketKeys } from "./nest.js";
import type { Shape, TextRules } from "./shape.js";
import { fromText, UNKNOWN } from "./shape.js";
import type { Validator } from "./validator.js";

/** Each switch is on unless it is false. */
export interface QueryRules extends Omit<TextRules, "source"> {
  parseDoubleUnderscore?: boolean;
}

const MAX_PARAMETERS = 1000;
const MAX_DEPTH = 10;

/** Puts the parsed query in `req.query`. Express 5 has only a getter for it, on the prototype. */
export function parseQuery(rules: QueryRules = {}): RequestHandler {
  return (req, _res, next) => {
    setQuery(req, readQuery(req.url, UNKNOWN, rules));
    next();
  };
}

/** Like `parseQuery`, but the validator says which text is a number, and has the last word. */
export function validateQuery(validator: Validator, rules: QueryRules = {}): RequestHandler {
  return async (req, _res, next) => {
    setQuery(req, await validator.check(readQuery(req.url, validator.shape, rules)));
    next();
  };
}

export function setQuery(req: object, value: unknown): void {
  Object.defineProperty(req, "query", {
    value,
    writable: true,
    configurable: true,
    enumerable: true,
  });
}

export function readQuery(url: string, shape: Shape, rules: QueryRules): Record<string, unknown> {
  const start = url.indexOf("?");
  if (start < 0) return {};
  const parameters = [...new URLSearchParams(url.slice(start))];
  if (parameters.length > MAX_PARAMETERS) {
    throw invalid("", `A query may have ${MAX_PARAMETERS} parameters at most.`);
  }
  const query = {};
  for (const [name, text] of parameters) {
    const keys = keysOf(name, shape, rules);
    if (keys.length > MAX_DEPTH) throw invalid(name.slice(0, 40), "This is nested too deeply.");
    const above = keys.slice(0, -1);
    const isCaseless = keys.at(-1) === "icontains" && above.length > 0 && !isDeclared(keys, shape);
    if (isCaseless && rules.parseDoubleUnderscore !== false) {
      // Prisma's spelling, so that the result can go into a `where`.
      append(query, [...above, "contains"], text);
      append(query, [...above, "mode"], "insensitive");
    } else if (keys.length > 0) append(query, keys, name.endsWith("[]") ? [text] : text);
  }
  return fromText(query, { ...shape, kind: "object" }, rules) as Record<string, unknown>;
}

export function keysOf(name: string, shape: Shape, rules: QueryRules): string[] {
  if (isDeclared([name], shape)) return [name];
  const keys = bracketKeys(name);
  if (rules.parseDoubleUnderscore === false || isDeclared(keys, shape)) return keys;
  return keys.flatMap((key) => key.split(/(?<=[^_])__(?=.)/));
}

function isDeclared(keys: readonly string[], shape: Shape): boolean {
  return keys.reduce<Shape | undefined>((outer, key) => outer?.member?.(key), shape) !== undefined;
}
