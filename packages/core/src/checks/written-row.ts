import { inherited } from "../lower/models/read-rule.js";
import { comparison, nullTest } from "../policy/build.js";
import { nodesOf, usesCaller, usesParams } from "../policy/index.js";
import { operandsOf } from "../policy/inspect.js";
import { literalOf, typeOf } from "../policy/value-type.js";
import type { Field, ValueField } from "../schema/data-model.js";
import { fullRule } from "../table/access.js";
import type { FieldOperand, Rule } from "../table/rule.js";
import { allOf, ALWAYS, anyOf, partsOf } from "../table/rule.js";
import { controlOf } from "./body-control.js";
import type { ModelRoute, Survey } from "./survey.js";

/** The row's own fields that a rule reads. A to-one relation counts as its foreign key. */
export function ownFieldsRead(rule: Rule): Field[] {
  const firstSteps = nodesOf(rule).flatMap((node): (Field | undefined)[] => {
    if ("via" in node) return node.side === "row" ? [node.via[0]] : [];
    return operandsOf(node).map((it) =>
      it.kind === "field" && it.side === "row" ? (it.via[0] ?? it.field) : undefined,
    );
  });
  const fields = firstSteps.flatMap((field): Field[] => {
    if (!field) return [];
    return field.kind === "relation" && field.from.length > 0 ? field.from : [field];
  });
  return [...new Set(fields)];
}

/** What is certain of a row that a route has written, as far as `fields` are concerned. */
export function knownAfter(route: ModelRoute, fields: readonly Field[], survey: Survey): Rule {
  const { access, target } = route;
  const { row, filter } = inherited(target.collection);
  const lasting = partsOf("and", access.filter).filter((it) => usesCaller(it) || usesParams(it));
  const isCreate = target.operation.startsWith("create");
  const before = isCreate || !access.after ? access.row : ALWAYS;
  return allOf([
    fullRule({ ...access, row: before }),
    access.after ?? access.filter,
    ...lasting,
    row,
    filter,
    ...fields.flatMap((field) =>
      field.kind === "relation" ? [] : (valueRule(field, route, survey) ?? []),
    ),
  ]);
}

/** The values that `set`, a default or a validator leaves for a field, if it is that narrow. */
export function valueRule(field: ValueField, route: ModelRoute, survey: Survey): Rule | undefined {
  const own: FieldOperand = { kind: "field", side: "row", via: [], field };
  const type = typeOf(field);
  if (!type || field.isList) return undefined;
  const { set, operation, collection } = route.target;
  const given = set.find((it) => it.field === field)?.operand;
  if (given) return given.kind === "null" ? nullTest(own, true) : comparison(own, "=", given);
  if (collection.parent?.relation.from.includes(field)) return undefined;

  const equals = (text: string): Rule => {
    const literal = literalOf(text, type);
    return literal ? comparison(own, "=", literal) : ALWAYS;
  };
  const control = controlOf(field, route, survey);
  const isCreate = operation.startsWith("create");
  if (typeof control === "object") {
    const mayOmit = isCreate && control.isOptional;
    return anyOf([...control.values.map(equals), ...(mayOmit ? [unsent() ?? ALWAYS] : [])]);
  }
  return control === "closed" && isCreate ? unsent() : undefined;

  function unsent(): Rule | undefined {
    if (field.default?.kind === "value") return equals(String(field.default.value));
    return field.isOptional && !field.default && !field.isUpdatedAt
      ? nullTest(own, true)
      : undefined;
  }
}
