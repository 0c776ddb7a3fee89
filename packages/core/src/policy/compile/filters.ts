import type { Field, Model, RelationField } from "../../schema/data-model.js";
import { lowerFirst } from "../../source/words.js";
import type { Comparison, FieldOperand, NullTest, Operator } from "../../table/rule.js";
import { isRowField } from "../build.js";
import { typeOf } from "../value-type.js";
import type { Dialect } from "./dialect.js";
import { keyCode, memberCode } from "./values.js";

/** A property of a `where`: its code, or the filters on a to-one relation, which can be merged. */
export type Filter = { key: string; code: string } | { relation: RelationField; filters: Filter[] };

const PRISMA_OPERATORS: Record<Operator, string> = {
  "=": "equals",
  "!=": "not",
  "<": "lt",
  "<=": "lte",
  ">": "gt",
  ">=": "gte",
  in: "in",
  notIn: "notIn",
};

/** The filters as one object. Those whose key is taken go into `AND`. */
export function objectCode(filters: readonly Filter[]): string {
  const properties = filters.flatMap((filter) => {
    if ("key" in filter) return [filter];
    const same = filters.filter((it) => "relation" in it && it.relation === filter.relation);
    if (same[0] !== filter) return [];
    const inner = objectCode(same.flatMap((it) => ("filters" in it ? it.filters : [])));
    const { name, target } = filter.relation;
    const isAmbiguous = target.fields.some(
      (field) => field.name === "is" || field.name === "isNot",
    );
    return [{ key: name, code: isAmbiguous ? `{ is: ${inner} }` : inner }];
  });
  const members = new Map<string, string>();
  const repeats = new Set<string>();
  for (const { key, code } of properties) {
    const member =
      key === code && !/^(null|true|false)$/.test(key) ? key : `${keyCode(key)}: ${code}`;
    if (!members.has(key)) members.set(key, member);
    else if (members.get(key) !== member) repeats.add(`{ ${member} }`);
  }
  const all = [
    ...members.values(),
    ...(repeats.size > 0 ? [`AND: [${[...repeats].join(", ")}]`] : []),
  ];
  return all.length > 0 ? `{ ${all.join(", ")} }` : "{}";
}

/** Filters on the row at the end of a to-one path, as filters on the row at its start. */
export function along(via: readonly RelationField[], filters: Filter[]): Filter[] {
  return via.reduceRight((inner, relation): Filter[] => [{ relation, filters: inner }], filters);
}

/** A `where` that matches nothing. An empty `OR` would not do: nested, Prisma ignores it. */
export function noRows(model: Model): string {
  const takesIn = (field: Field): boolean =>
    !field.isList && (typeOf(field)?.name ?? "Boolean") !== "Boolean";
  const fields = [...(model.key?.fields ?? []), ...model.fields];
  const field =
    fields.find(takesIn) ?? fields.find((it) => it.kind === "scalar" && it.type === "Bytes");
  if (field) return `{ ${keyCode(field.name)}: { in: [] } }`;
  const flag = keyCode(fields.find(typeOf)?.name ?? "id");
  return `{ AND: [{ ${flag}: true }, { ${flag}: false }] }`;
}

/** SQL answers NULL for a null column, and so does `NOT` of that. These filters answer false. */
function notNull(field: Field): Filter[] {
  return field.isOptional ? [{ key: field.name, code: "{ not: null }" }] : [];
}

/** Compares a field of the row with a value that is not null. */
export function valueFilter(field: Field, operator: Operator, value: string): Filter {
  const key = field.name;
  if (operator === "!=" && typeOf(field)?.name === "Boolean") {
    return valueFilter(field, "=", negation(value));
  }
  if (!field.isOptional) {
    return { key, code: operator === "=" ? value : `{ ${PRISMA_OPERATORS[operator]}: ${value} }` };
  }
  // `not` is taken by the test for null.
  const test = operator === "!=" ? `notIn: [${value}]` : `${PRISMA_OPERATORS[operator]}: ${value}`;
  return { key, code: `{ ${test}, not: null }` };
}

function negation(value: string): string {
  return value === "true" || value === "false" ? String(value !== "true") : `!${value}`;
}

/** Looks for a value in a list field. In SQL, a list that was never written is NULL. */
export function listFilters(
  list: Field,
  operator: Operator,
  value: string,
  { provider }: Dialect,
): Filter[] {
  const has = { key: list.name, code: `{ has: ${value} }` };
  const unset = provider === "mongodb" ? [] : [{ key: list.name, code: "{ equals: null }" }];
  const found = [has, ...unset.map((filter) => ({ key: "NOT", code: objectCode([filter]) }))];
  return operator === "in" ? found : [{ key: "NOT", code: objectCode(found) }];
}

/** Compares two fields of one row of `model`, by a field reference. */
export function referenceFilters(
  { left, operator, right }: Comparison & { left: FieldOperand; right: FieldOperand },
  model: Model,
  dialect: Dialect,
): Filter[] {
  const fields = memberCode(memberCode(dialect.prisma(), lowerFirst(model.name)), "fields");
  const guards = [left.field, right.field].flatMap(notNull);
  if (operator === "in" || operator === "notIn") {
    const item = memberCode(fields, left.field.name);
    return [...listFilters(right.field, operator, item, dialect), ...guards];
  }
  const name = PRISMA_OPERATORS[operator === "!=" ? "=" : operator];
  const test = {
    key: left.field.name,
    code: `{ ${name}: ${memberCode(fields, right.field.name)} }`,
  };
  return [operator === "!=" ? { key: "NOT", code: objectCode([test]) } : test, ...guards];
}

export function nullFilter({ operand, isNull }: NullTest): Filter[] {
  if (!isRowField(operand)) return [];
  const { name, kind } = operand.field;
  return [
    { key: name, code: isNull ? "null" : `{ ${kind === "relation" ? "isNot" : "not"}: null }` },
  ];
}
