import * as column from "../column.js";
import { invalid } from "../http-error.js";
import type { QuerySettings } from "../model.js";
import type { QueryContext, Term, Terms } from "./terms.js";
import { groupByNext } from "./terms.js";
import { escapeLike, isBlankPattern } from "./text-match.js";
import type { Filter } from "./where.js";
import { all, not } from "./where.js";

function operatorsOf(type: column.Column, { provider }: QuerySettings): string[] {
  if (provider === "mongodb") return ["equals", "not"];
  return [
    ...["equals", "not", "path", "string_contains", "string_starts_with", "string_ends_with"],
    ...["array_starts_with", "array_ends_with"],
    ...(provider === "sqlite" || "isPlain" in type
      ? []
      : ["array_contains", "lt", "lte", "gt", "gte"]),
  ];
}

/** `meta[path]=address.city&meta[equals]=Oslo`. A value is JSON, or else a plain string. */
export function jsonFilter(
  name: string,
  type: column.Column,
  terms: Terms,
  context: QueryContext,
): Filter {
  const { settings } = context.model;
  const allowed = operatorsOf(type, settings);
  const groups = groupByNext(terms, context);
  const pathTerm = groups.find(([operator]) => operator === "path")?.[1][0];
  const path = pathTerm ? { path: jsonPath(pathTerm, settings) } : {};

  const filters = groups.flatMap(([operator, group]) =>
    group.flatMap((term): Filter | [] => {
      if ((operator !== "" && !allowed.includes(operator)) || term.rest.length > 0) {
        throw invalid(term.key, `This is no operator for ${name}. Use ${allowed.join(", ")}.`);
      }
      if (operator === "path") return [];
      if ("isPlain" in type && !pathTerm && operator.includes("_")) {
        throw invalid(term.key, `On ${name}, this operator needs a path beside it.`);
      }
      const isPattern = operator.startsWith("string_");
      const test = operator === "" || operator === "not" ? "equals" : operator;
      const where = { [name]: { ...path, [test]: operand(test, term, settings) } };
      const isBlank = isPattern ? isBlankPattern(term.value, settings) : term.value === "";
      const filter: Filter = { kind: "field", where, isBlank };
      return operator === "not" ? not(filter) : filter;
    }),
  );
  if (filters.length === 0) throw invalid(terms[0].key, "A path needs an operator beside it.");
  return all(filters);
}

function operand(operator: string, { key, value }: Term, settings: QuerySettings): unknown {
  const isPattern = operator.startsWith("string_");
  const type = isPattern ? column.text : column.json;
  const parsed = type.parse(value);
  if (parsed === undefined) throw invalid(key, `Expected ${type.expected}.`);
  if (isPattern) return escapeLike(value, settings);
  if (/^[lg]te?$/.test(operator) && typeof parsed !== "number" && typeof parsed !== "string") {
    throw invalid(key, "Expected a number or text.");
  }
  return parsed === null && operator === "equals" ? (settings.anyNull ?? null) : parsed;
}

function jsonPath({ key, value }: Term, { provider }: QuerySettings): string | string[] {
  const steps = value.split(/[.,]/);
  if (!steps.every((step) => /^[\p{L}\p{N}_ -]+$/u.test(step))) {
    throw invalid(key, "Expected a path such as address.city or tags.0.");
  }
  if (provider === "postgresql" || provider === "cockroachdb") return steps;
  return `$${steps.map((step) => (/^\d{1,9}$/.test(step) ? `[${step}]` : `."${step}"`)).join("")}`;
}
