import { invalid } from "../http-error.js";
import type { Model, Relation } from "../model.js";
import { own, visibleRelation } from "../model.js";
import type { QueryContext, Term } from "./terms.js";
import { MAX_RELATION_DEPTH, shift, tooDeep, unknownField } from "./terms.js";

export interface FieldPath {
  /** The relations on the way. */
  steps: { name: string; relation: Relation }[];
  /** The model that has the last name, which is a field or a relation. */
  model: Model;
  name: string;
}

/** Resolves `author.name` or `author__name`, as given in `sort` or `fields`. */
export function followPath(parameter: string, path: string, context: QueryContext): FieldPath {
  const steps: FieldPath["steps"] = [];
  let { model } = context;
  let term: Term = { key: parameter, rest: path.split("."), value: "" };
  for (;;) {
    const isKnown = (name: string): boolean =>
      !!(own(model.columns, name) ?? visibleRelation(model, name));
    const [name, rest] = shift(term, context, isKnown);
    if (!isKnown(name)) throw unknownField(parameter, model, name);
    const relation = visibleRelation(model, name);
    if (relation && steps.length === MAX_RELATION_DEPTH) throw tooDeep(parameter);
    if (rest.rest.length === 0) return { steps, model, name };
    if (!relation) throw invalid(parameter, `"${name}" is not a relation.`);
    steps.push({ name, relation });
    model = relation.model();
    term = rest;
  }
}
