import type { Column } from "../column.js";
import { invalid } from "../http-error.js";
import type { Model, Relation } from "../model.js";
import { own, visibleRelation } from "../model.js";
import { fieldFilter } from "./operators.js";
import type { QueryContext, Term, Terms } from "./terms.js";
import { groupByNext, MAX_RELATION_DEPTH, tooDeep, unknownField } from "./terms.js";
import type { Filter } from "./where.js";
import { all, any, not } from "./where.js";

const LOGICAL = ["AND", "OR", "NOT"];

export function isFilterName(model: Model, name: string): boolean {
  return LOGICAL.includes(name) || !!own(model.columns, name) || !!visibleRelation(model, name);
}

/** One filter for each field, relation or logical word that the terms name. */
export function parseFilters(
  model: Model,
  terms: readonly Term[],
  context: QueryContext,
  depth = 0,
): Filter[] {
  const groups = groupByNext(terms, context, (name) => isFilterName(model, name));
  return groups.map(([name, group]) => {
    const { key } = group[0];
    if (name === "") throw invalid(key, `Name a field of ${model.name} to filter by.`);
    if (LOGICAL.includes(name)) return logicalFilter(name, model, group, context, depth);
    const column = own(model.columns, name);
    if (column && !column.columns) return fieldFilter(name, column, group, context);
    const relation = column ? embedded(name, column, model) : visibleRelation(model, name);
    if (!relation) throw unknownField(key, model, name);
    if (depth === MAX_RELATION_DEPTH) throw tooDeep(key);
    return relationFilter(name, relation, group, context, depth + 1);
  });
}

/** `OR[0][title]=a&OR[1][title]=b`. Without numbers, each field is a branch. */
function logicalFilter(
  word: string,
  model: Model,
  terms: Terms,
  context: QueryContext,
  depth: number,
): Filter {
  const isNumbered = (term: Term): boolean => /^\d+(__|$)/.test(term.rest[0] ?? "");
  const parse = (group: Term[]): Filter[] => parseFilters(model, group, context, depth);
  const numbered = groupByNext(terms.filter(isNumbered), context).map(([, group]) =>
    all(parse(group)),
  );
  const plain = parse(terms.filter((term) => !isNumbered(term)));
  if (word !== "NOT") return (word === "AND" ? all : any)([...numbered, ...plain]);
  return all([...numbered, ...(plain.length > 0 ? [all(plain)] : [])].map(not));
}

/** Prisma filters a composite type with the same words as a relation. */
function embedded(name: string, column: Column, owner: Model): Relation {
  const columns = column.columns?.() ?? {};
  const model: Model = { ...owner, name, columns, relations: {}, readable: () => ({}) };
  return { model: () => model, isList: !!column.isList, isOptional: !!column.isOptional };
}

function relationFilter(
  name: string,
  relation: Relation,
  terms: Terms,
  context: QueryContext,
  depth: number,
): Filter {
  const target = relation.model();
  const words = relation.isList ? ["some", "every", "none"] : ["is", "isNot"];
  const related = (of?: Filter): Filter => ({ kind: "related", name, relation, of });

  // On a to-one relation, `author[name]` is short for `author[is][name]`.
  const spelled = terms.map((term) => {
    const [next = ""] = term.rest;
    const hasWord = words.some((word) => next === word || next.startsWith(`${word}__`));
    return hasWord || relation.isList ? term : { ...term, rest: ["is", ...term.rest] };
  });

  const filters = groupByNext(spelled, context).map(([word, group]) => {
    const { key, value, rest } = group[0];
    if (!words.includes(word)) {
      throw invalid(key, `"${name}" is a list. Go on with one of ${words.join(", ")}.`);
    }
    const isNull = group.length === 1 && rest.length === 0 && value === "null";
    if (isNull && !relation.isList && context.parseNull !== false) {
      return word === "is" ? not(related()) : related();
    }
    const inner = all(parseFilters(target, group, context, depth));
    if (word === "is" || word === "some") return related(inner);
    return not(related(word === "every" ? not(inner) : inner));
  });
  return all(filters);
}
