import type { Column } from "../column.js";
import { isBoolean } from "../column.js";
import { invalid } from "../http-error.js";
import type { QuerySettings } from "../model.js";
import { jsonFilter } from "./json-operators.js";
import type { QueryContext, Term, Terms } from "./terms.js";
import { groupByNext } from "./terms.js";
import { escapeLike, hasMode, isBlankPattern } from "./text-match.js";
import type { Filter } from "./where.js";
import { all, any, not } from "./where.js";

const EQUALITY = ["equals", "not", "in", "notIn"];
const ORDER = [...EQUALITY, "lt", "lte", "gt", "gte"];
const PATTERNS = ["contains", "icontains", "startsWith", "endsWith"];

function operatorsOf(column: Column, { provider }: QuerySettings): string[] {
  const isSet = provider === "mongodb" && column.isOptional ? ["isSet"] : [];
  if (column.isList) return ["equals", "has", "hasEvery", "hasSome", "isEmpty"];
  if (column.kind === "text") return [...ORDER, ...PATTERNS, "mode", ...isSet];
  return [...(column.kind === "ordered" ? ORDER : EQUALITY), ...isSet];
}

/** A field, with how its conditions are to be read. */
interface Subject {
  name: string;
  column: Column;
  context: QueryContext;
  ignoreCase: boolean;
}

/** All the conditions on one field. */
export function fieldFilter(
  name: string,
  column: Column,
  terms: Terms,
  context: QueryContext,
): Filter {
  if (column.kind === "json" && !column.isList) return jsonFilter(name, column, terms, context);
  if (column.kind === "incomparable")
    throw invalid(terms[0].key, `The database cannot compare ${name}.`);
  return all(conditions({ name, column, context, ignoreCase: false }, terms));
}

function conditions(outer: Subject, terms: Terms): Filter[] {
  const { name, column, context } = outer;
  const allowed = operatorsOf(column, context.model.settings);
  const groups = groupByNext(terms, context);
  for (const [operator, group] of groups) {
    const { key } = group[0];
    if (operator !== "" && !allowed.includes(operator)) {
      throw invalid(key, `"${operator}" is no operator for ${name}. Use ${allowed.join(", ")}.`);
    }
    // `in[0]=a` is how many clients write a list.
    const extra = group.find((term) => !/^\d*$/.test(term.rest.join("__")));
    if (extra && operator !== "not") throw invalid(extra.key, `Nothing can follow "${operator}".`);
  }
  const mode = groups.find(([operator]) => operator === "mode")?.[1][0];
  if (mode && mode.value !== "insensitive" && mode.value !== "default") {
    throw invalid(mode.key, "Expected insensitive or default.");
  }
  const subject = mode ? { ...outer, ignoreCase: mode.value === "insensitive" } : outer;
  const filters = groups
    .filter(([operator]) => operator !== "mode")
    .map(([operator, group]) => condition(subject, operator, group));
  if (filters.length === 0) throw invalid(terms[0].key, "A mode needs an operator beside it.");
  return filters;
}

function condition(subject: Subject, operator: string, terms: Terms): Filter {
  const { column } = subject;
  const items = (): Term[] => itemsOf(subject, terms);
  const each = (build: (term: Term) => Filter): Filter => all(terms.map(build));
  switch (operator) {
    case "":
    case "equals":
      if (!column.isList) return isOneOf(subject, terms);
      if (items().length === 0) return isEmpty(subject, true);
      return leaf(subject, { equals: items().map((term) => convert(column, term)) });
    case "in":
      return isOneOf(subject, items());
    case "notIn":
      return not(isOneOf(subject, items()));
    case "not":
      return all(conditions(subject, terms).map(not));
    case "hasEvery":
    case "hasSome": {
      const values = items().map((term) => convert(column, term));
      if (values.length === 0) return leaf(subject, { [operator]: [] }, true);
      // One by one, because Prisma mangles a list of Bytes.
      return (operator === "hasSome" ? any : all)(values.map((has) => leaf(subject, { has })));
    }
    case "isEmpty":
      return each((term) => (flag(term) ? isEmpty(subject) : not(isEmpty(subject))));
    case "isSet":
      return each((term) => leaf(subject, { isSet: flag(term) }));
    default:
      if (PATTERNS.includes(operator)) return each((term) => pattern(subject, operator, term));
      return each((term) =>
        leaf(subject, { [operator]: convert(column, term) }, term.value === ""),
      );
  }
}

function leaf({ name, ignoreCase, context }: Subject, test: object, isBlank = false): Filter {
  const mode = ignoreCase && hasMode(context.model.settings) ? { mode: "insensitive" } : {};
  return { kind: "field", where: { [name]: { ...test, ...mode } }, isBlank };
}

/** A list that was never written is NULL, although Prisma reads it as empty. */
function isEmpty(subject: Subject, isBlank = false): Filter {
  const unset =
    subject.context.model.settings.provider === "mongodb" ? [] : [leaf(subject, { equals: null })];
  return any([leaf(subject, { isEmpty: true }, isBlank), ...unset]);
}

function isAmong(subject: Subject, values: unknown[], isBlank: boolean): Filter {
  const equals = (value: unknown): Filter => leaf(subject, { equals: value }, isBlank);
  // Prisma has no `in` for booleans.
  if (isBoolean(subject.column))
    return values.length > 0 ? any(values.map(equals)) : all([true, false].map(equals));
  // MariaDB compares a list with decimals as floating-point numbers, but not a single value.
  const isInexact = subject.column.isDecimal && subject.context.model.settings.provider === "mysql";
  if (isInexact && values.length > 1) return any(values.map(equals));
  // It turns an `equals` that ignores case into a pattern, but not an `in`.
  return values.length === 1 && !subject.ignoreCase
    ? equals(values[0])
    : leaf(subject, { in: values }, isBlank);
}

function isOneOf(subject: Subject, terms: Term[]): Filter {
  const { name, column, context, ignoreCase } = subject;
  const { settings } = context.model;
  const isNull = (term: Term): boolean =>
    term.value === "null" && column.isOptional === true && context.parseNull !== false;
  if (ignoreCase && settings.provider === "sqlite" && terms[0]) {
    throw invalid(terms[0].key, "SQLite cannot ignore case here. Use icontains.");
  }
  const values = terms.filter((term) => !isNull(term)).map((term) => convert(column, term));
  const listed = isAmong(
    subject,
    values,
    terms.every((term) => term.value === ""),
  );
  if (!terms.some(isNull)) return listed;
  const unset = settings.provider === "mongodb" ? [leaf(subject, { isSet: false })] : [];
  const empty: Filter = { kind: "field", where: { [name]: null } };
  return any([...(values.length > 0 ? [listed] : []), empty, ...unset]);
}

function pattern(subject: Subject, operator: string, term: Term): Filter {
  const { settings } = subject.context.model;
  const text = escapeLike(convert(subject.column, term) as string, settings);
  const isBlank = isBlankPattern(term.value, settings);
  if (operator !== "icontains") return leaf(subject, { [operator]: text }, isBlank);
  return leaf({ ...subject, ignoreCase: true }, { contains: text }, isBlank);
}

/** `search=…`: any of the model's searchable fields holds the text, in any letter case. */
export function searchFilter(value: string, context: QueryContext): Filter[] {
  const { search = [], columns } = context.model;
  return Object.entries(columns)
    .filter(([name]) => search.includes(name))
    .map(([name, column]) => {
      const subject = { name, column, context, ignoreCase: true };
      return pattern(subject, "contains", { key: "search", rest: [], value });
    });
}

/** The items of a list. Text is split at commas only where one plain parameter holds the whole list. */
function itemsOf({ column, context }: Subject, terms: Terms): Term[] {
  const [{ key, rest }, another] = terms;
  const isItemized = another !== undefined || rest.length > 0 || key.endsWith("[]");
  const isWhole = context.parseArray === false || (isItemized && column.isFreeForm);
  return isWhole ? terms : terms.flatMap(splitCommas);
}

function splitCommas(term: Term): Term[] {
  return term.value === "" ? [] : term.value.split(",").map((value) => ({ ...term, value }));
}

function convert(column: Column, { key, value }: Term): unknown {
  const parsed = column.parse(value);
  if (parsed === undefined) throw invalid(key, `Expected ${column.expected}.`);
  return parsed;
}

function flag({ key, value }: Term): boolean {
  if (value !== "true" && value !== "false") throw invalid(key, "Expected true or false.");
  return value === "true";
}
