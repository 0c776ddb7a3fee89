import { invalid } from "../http-error.js";
import type { Model, Relation, Where } from "../model.js";
import { noRows, own, readRule } from "../model.js";
import type { Filter } from "../query/where.js";
import { all, any, not, toWhere } from "../query/where.js";
import { isPlainObject, narrow } from "./unique.js";

/** Who reads through a service. */
export interface Reader {
  user: unknown;
  isSystem: boolean;
}

const LOGICAL = ["AND", "OR", "NOT"];

export function ruleOf(model: Model, { user, isSystem }: Reader): Where | undefined {
  return isSystem ? undefined : readRule(model, user);
}

/** Prisma's `where`, in which the related rows that the caller may not read do not exist. */
export function readableWhere(model: Model, where: Where, reader: Reader): Where {
  if (reader.isSystem) return where;
  const parts = Object.entries(where).map((entry) => ({
    entry,
    filter: toFilter(model, ...entry),
  }));
  const ruled = parts.filter(({ filter }) => filter && meetsRule(filter, reader));
  if (ruled.length === 0) return where;
  const kept = parts.filter((part) => !ruled.includes(part)).map(({ entry }) => entry);
  const filter = all(ruled.flatMap((part) => part.filter ?? []));
  return narrow(Object.fromEntries(kept), toWhere(filter, model, reader.user));
}

/** The order of a list would tell of related rows that the caller may not read. */
export function checkOrder(model: Model, orderBy: unknown, reader: Reader): void {
  for (const [name, inner] of [orderBy].flat().filter(isPlainObject).flatMap(Object.entries)) {
    const target = own(model.relations, name)?.model();
    if (!target || inner === undefined) continue;
    if (ruleOf(target, reader)) {
      throw invalid("orderBy", `Cannot sort by "${name}", as you may not read all of it.`);
    }
    checkOrder(target, inner, reader);
  }
}

function meetsRule(filter: Filter, reader: Reader): boolean {
  if (filter.kind === "field") return false;
  if (filter.kind === "related" && ruleOf(filter.relation.model(), reader)) return true;
  return [filter.of ?? []].flat().some((part) => meetsRule(part, reader));
}

// Each of these gives undefined for a condition that says nothing, which Prisma skips.

function whole(model: Model, where: unknown): Filter | undefined {
  const entries = isPlainObject(where) ? Object.entries(where) : [];
  return joined(entries.map(([name, value]) => toFilter(model, name, value)));
}

function joined(parts: (Filter | undefined)[]): Filter | undefined {
  const real = parts.filter((part) => part !== undefined);
  return real.length > 0 ? all(real) : undefined;
}

function toFilter(model: Model, name: string, value: unknown): Filter | undefined {
  if (value === undefined) return undefined;
  if (LOGICAL.includes(name)) {
    const parts = [value].flat().flatMap((part) => whole(model, part) ?? []);
    if (name !== "OR") return joined(name === "NOT" ? parts.map(not) : parts);
    return parts.length > 0 ? any(parts) : { kind: "field", where: noRows(model) };
  }
  const relation = own(model.relations, name);
  if (relation) return relationFilter(name, relation, value);
  const isBlank = isPlainObject(value) && Object.values(value).every((it) => it === undefined);
  return isBlank ? undefined : { kind: "field", where: { [name]: value } };
}

function relationFilter(name: string, relation: Relation, value: unknown): Filter | undefined {
  const related = (of?: Filter): Filter => ({ kind: "related", name, relation, of });
  const words = relation.isList ? ["some", "every", "none"] : ["is", "isNot"];
  const hasWords = isPlainObject(value) && Object.keys(value).every((key) => words.includes(key));
  if (!hasWords && relation.isList) throw new TypeError(`${name} takes ${words.join(", ")}.`);
  return joined(
    Object.entries(hasWords ? value : { is: value }).map(([word, inner]) => {
      if (inner === undefined) return undefined;
      if (inner === null) return word === "is" ? not(related()) : related();
      const of = whole(relation.model(), inner);
      if (word === "every") return of && not(related(not(of)));
      return word === "is" || word === "some" ? related(of) : not(related(of));
    }),
  );
}
