import type { HttpError } from "../http-error.js";
import { invalid } from "../http-error.js";
import type { Model } from "../model.js";

export const MAX_RELATION_DEPTH = 4;

/** How a route reads its query. Each switch of its `queryParser` is on unless it is false. */
export interface QuerySyntax {
  parseDoubleUnderscore?: boolean;
  parseNull?: boolean;
  parseArray?: boolean;
  /** The route's `select` and `sort`, for a request that has none. */
  defaults?: { fields?: string; sort?: string };
}

/** What every part of a query is read with. */
export interface QueryContext extends QuerySyntax {
  model: Model;
  user: unknown;
  /** The rows will be gone by the time of the reply, so all their relations load with them. */
  isDelete?: boolean;
}

/** One `key=value` of the query string, while its key is being read from left to right. */
export interface Term {
  /** As the client wrote it, for error messages. */
  key: string;
  /** The parts of the key that are still unread. A part may hold several names joined by `__`. */
  rest: string[];
  value: string;
}

/** Reads `author[posts][some][title__contains]` into its bracketed parts. */
export function toTerm(key: string, value: string): Term {
  if (!/^[^[\]]+(\[[^[\]]*\])*$/.test(key)) throw invalid(key, "This is not a valid parameter.");
  return { key, value, rest: key.replaceAll("]", "").split("[").filter(Boolean) };
}

/**
 * Takes the next name off a term. A field's own name may hold `__`, so the longest known name
 * wins. When none is known, it gives the shortest, for the caller to report.
 */
export function shift(
  term: Term,
  syntax: QuerySyntax,
  isKnown: (name: string) => boolean = () => false,
): [name: string, rest: Term] {
  const [part = "", ...later] = term.rest;
  let end = part.length;
  while (syntax.parseDoubleUnderscore !== false && !isKnown(part.slice(0, end))) {
    const earlier = part.lastIndexOf("__", end - 1);
    if (earlier <= 0) break;
    end = earlier;
  }
  const tail = end < part.length ? [part.slice(end + 2)] : [];
  return [part.slice(0, end), { ...term, rest: [...tail, ...later] }];
}

export type Terms = [Term, ...Term[]];

/** Sorts terms by their next name. Terms with nothing left to read come under "". */
export function groupByNext(
  terms: readonly Term[],
  syntax: QuerySyntax,
  isKnown?: (name: string) => boolean,
): [name: string, terms: Terms][] {
  const groups = new Map<string, Terms>();
  for (const term of terms) {
    const [name, rest] = shift(term, syntax, isKnown);
    const group = groups.get(name);
    if (group) group.push(rest);
    else groups.set(name, [rest]);
  }
  return [...groups];
}

export function unknownField(path: string, model: Pick<Model, "name">, name: string): HttpError {
  return invalid(path, `${model.name} has no field "${name}".`);
}

export function tooDeep(path: string): HttpError {
  return invalid(path, `Relations may be followed ${MAX_RELATION_DEPTH} levels deep at most.`);
}
