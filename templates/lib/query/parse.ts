import type { Request, RequestHandler, Response } from "express";
import { integer } from "../column.js";
import { HttpError, invalid } from "../http-error.js";
import type { Model, Where } from "../model.js";
import { and, noRows } from "../model.js";
import type { Cursor } from "./cursor.js";
import { afterCursor, readCursor } from "./cursor.js";
import { isFilterName, parseFilters } from "./filter.js";
import { searchFilter } from "./operators.js";
import type { Selection } from "./selection.js";
import { parseSelection } from "./selection.js";
import type { SortField } from "./sort.js";
import { parseSort, toOrderBy } from "./sort.js";
import type { QueryContext, QuerySyntax, Term } from "./terms.js";
import { shift, toTerm } from "./terms.js";
import type { Filter } from "./where.js";
import { all, any, isBlank, toWhere } from "./where.js";

const MAX_CONDITIONS = 100;
const MAX_KEY_LENGTH = 500;
const MAX_SKIP = 2 ** 31 - 1;
const RESERVED = ["fields", "sort", "page", "limit", "cursor", "search", "filterMode"] as const;
/** Of a list, unless the model has a field of that name or the route's validator a parameter. */
const YIELDING = ["offset", "total"] as const;
type Reserved = (typeof RESERVED | typeof YIELDING)[number];

/** A query string, as arguments for Prisma. It is in `res.locals.query`. */
export interface Query<ModelWhere = object, Select = object, OrderBy = object> {
  where: ModelWhere;
  select: Select;
  orderBy: OrderBy[];
  skip: number;
  take: number;
  selection: Selection;
  /** Set for cursor paging. `take` is then one more than the page, to tell if there is a next. */
  cursorOrder?: SortField[];
  /** Where this page starts, unless it is the first. */
  cursor?: Cursor | undefined;
  /** The client has no use for `total`. */
  skipsTotal?: boolean;
}

interface Parameters {
  reserved: Partial<Record<Reserved, string[]>>;
  terms: Term[];
  /** The filters that a validator added. They narrow a list, whatever its `filterMode`. */
  defaults: Term[];
}

/** For a list: filters, search, sort, paging and fields. */
export function listQuery(model: Model, syntax?: QuerySyntax): RequestHandler {
  return middleware(model, syntax, (parameters, context) => {
    const { defaultLimit, maxLimit } = model.settings;
    const limit = wholeNumber(parameters, "limit", maxLimit) ?? defaultLimit;
    const page = wholeNumber(parameters, "page", Math.floor(MAX_SKIP / limit));
    const offset = wholeNumber(parameters, "offset", MAX_SKIP, 0);
    const cursor = single(parameters, "cursor");
    const skipsTotal = !wantsTotal(parameters);
    if (offset !== undefined && (page ?? cursor) !== undefined) {
      throw invalid("offset", `Use either offset or ${page === undefined ? "cursor" : "page"}.`);
    }
    const filters = parseFilters(model, parameters.terms, context);
    const isAnd = filterMode(parameters, model) === "AND" || filters.length === 0;
    const filter = all([
      isAnd ? all(filters) : any(filters),
      ...parseFilters(model, parameters.defaults, context),
      ...search(parameters, context),
    ]);
    const where = toWhere(filter, model, context.user);
    const order = parseSort(items(parameters, "sort", context), context);
    if (cursor === undefined) {
      return {
        ...build(parameters, context, where, order, limit),
        skip: offset ?? ((page ?? 1) - 1) * limit,
        skipsTotal,
      };
    }
    if (page !== undefined) throw invalid("page", "Use either page or cursor.");
    const start = readCursor(cursor, order, model);
    const rest = afterCursor(start, order, model);
    return {
      ...build(parameters, context, and(where, rest.where), order, limit),
      skip: rest.skip,
      take: limit + 1,
      cursorOrder: order,
      cursor: start,
    };
  });
}

/** For a bulk update or delete: its filters always combine with AND, and it must have one. */
export function bulkQuery(model: Model, syntax?: QuerySyntax): RequestHandler {
  return middleware(model, syntax, (parameters, context) => {
    const missing = (): HttpError =>
      new HttpError(400, "MissingFilterCriteria", "A bulk write needs a filter to say which rows.");
    const { terms } = parameters;
    const saysNothing = terms.every(
      ({ key, value }) => value === "" || /(__|\[)mode\]?$/.test(key),
    );
    const searched = search(parameters, context);
    const filters = saysNothing ? undefined : parseFilters(model, terms, context);
    if (isBlank(all([...(filters ?? []), ...searched]))) throw missing();
    // Ignoring `limit=1` would write to every matching row, which is not what was asked.
    allowOnly(parameters, ["fields", "search", "filterMode"], true);
    filterMode(parameters, model);
    const whole = all([...(filters ?? parseFilters(model, terms, context)), ...searched]);
    const where = toWhere(whole, model, context.user);
    return build(parameters, context, where, parseSort([], context), model.settings.maxLimit);
  });
}

/** For a route about one row, where only `fields` applies. */
export function rowQuery(model: Model, syntax?: QuerySyntax): RequestHandler {
  return fieldsOnly(model, syntax, 1);
}

/** For a bulk create, where only `fields` applies. */
export function rowsQuery(model: Model, syntax?: QuerySyntax): RequestHandler {
  return fieldsOnly(model, syntax, model.settings.maxLimit);
}

function fieldsOnly(model: Model, syntax: QuerySyntax | undefined, rows: number): RequestHandler {
  return middleware(model, syntax, (parameters, context) => {
    allowOnly(parameters, ["fields"], false);
    return build(parameters, context, {}, [], rows);
  });
}

function middleware(
  model: Model,
  syntax: QuerySyntax | undefined,
  parse: (parameters: Parameters, context: QueryContext) => Query,
): RequestHandler {
  let plain: Query | undefined;
  return (req, res, next) => {
    const { user } = req as { user?: unknown };
    const context = { model, user, isDelete: req.method === "DELETE", ...syntax };
    const start = req.url.indexOf("?");
    // Defaults may name relations, whose rules depend on the caller.
    if (start >= 0 || syntax?.defaults) {
      const text = start >= 0 ? req.url.slice(start) : "";
      res.locals.query = parse(readParameters(text, req, res, context), context);
    } else {
      // Most requests have no query string. Each gets copies, as an interceptor may change them.
      plain ??= parse({ reserved: {}, terms: [], defaults: [] }, context);
      const { select, orderBy } = plain;
      res.locals.query = { ...plain, where: {}, select: { ...select }, orderBy: [...orderBy] };
    }
    next();
  };
}

function readParameters(
  text: string,
  req: Request,
  res: Response,
  context: QueryContext,
): Parameters {
  const parameters: Parameters = { reserved: {}, terms: [], defaults: [] };
  const unsent = res.locals.unsent as string[] | undefined;
  const own = res.locals.ownParameters as string[] | undefined;
  // A validator of the route's own leaves its result here, and so vouches for its parameters.
  const validated = Object.hasOwn(req, "query") ? req.query : {};
  for (const [key, value] of new URLSearchParams(text)) {
    if (key.length > MAX_KEY_LENGTH) throw invalid(key.slice(0, 40), "This name is too long.");
    if (own?.includes(key)) continue;
    const word = RESERVED.find((name) => name === key || `${name}[]` === key);
    if (word) {
      (parameters.reserved[word] ??= []).push(value);
      continue;
    }
    const term = toTerm(key, value);
    const isFilter = (name: string): boolean => isFilterName(context.model, name);
    const [name] = shift(term, context, isFilter);
    if (!isFilter(name) && (Object.hasOwn(validated, name) || Object.hasOwn(validated, key)))
      continue;
    const yielded = isFilter(name) ? undefined : YIELDING.find((other) => other === key);
    if (yielded) {
      (parameters.reserved[yielded] ??= []).push(value);
      continue;
    }
    const group = unsent?.includes(term.rest[0] ?? "") ? parameters.defaults : parameters.terms;
    if (group.push(term) > MAX_CONDITIONS) {
      throw invalid(key, `A query may have ${MAX_CONDITIONS} conditions at most.`);
    }
  }
  // A validator's first page is of no use to a client that gives an offset.
  if (parameters.reserved.offset && unsent?.includes("page")) delete parameters.reserved.page;
  return parameters;
}

function build(
  parameters: Parameters,
  context: QueryContext,
  where: Where,
  order: readonly SortField[],
  take: number,
): Query {
  const sorted = parameters.reserved.cursor ? order.map(({ name }) => name) : context.model.key;
  const selection = parseSelection(items(parameters, "fields", context), sorted, take, context);
  return { where, select: selection.select, orderBy: toOrderBy(order), skip: 0, take, selection };
}

function allowOnly({ reserved, terms }: Parameters, words: Reserved[], filters: boolean): void {
  const given = [...RESERVED, ...YIELDING].filter(
    (word) => reserved[word] && !words.includes(word),
  );
  const extra = given[0] ?? (filters ? undefined : terms[0]?.key);
  if (extra !== undefined) throw invalid(extra, `This route takes no parameter "${extra}".`);
}

function single({ reserved }: Parameters, word: Reserved): string | undefined {
  const [value, another] = reserved[word] ?? [];
  if (another !== undefined) throw invalid(word, "Give this parameter once.");
  return value;
}

function items(
  { reserved }: Parameters,
  word: "fields" | "sort",
  { defaults }: QuerySyntax,
): string[] {
  const given = reserved[word] ?? [defaults?.[word] ?? ""];
  return given.flatMap((value) => value.split(",")).filter(Boolean);
}

function wholeNumber(
  parameters: Parameters,
  word: Reserved,
  max: number,
  min = 1,
): number | undefined {
  const text = single(parameters, word);
  if (text === undefined) return undefined;
  const type = integer(min, max);
  const number = type.parse(text);
  if (number === undefined) throw invalid(word, `Expected ${type.expected}.`);
  return number;
}

function wantsTotal(parameters: Parameters): boolean {
  const text = single(parameters, "total") ?? "true";
  if (text !== "true" && text !== "false") throw invalid("total", "Expected true or false.");
  return text === "true";
}

function filterMode(parameters: Parameters, model: Model): string {
  const mode = single(parameters, "filterMode")?.toUpperCase() ?? model.settings.filterMode;
  if (mode !== "AND" && mode !== "OR") throw invalid("filterMode", "Expected AND or OR.");
  return mode;
}

function search(parameters: Parameters, context: QueryContext): Filter[] {
  const text = single(parameters, "search")?.trim();
  if (!text) return [];
  const fields = searchFilter(text, context);
  return [fields.length > 0 ? any(fields) : { kind: "field", where: noRows(context.model) }];
}
