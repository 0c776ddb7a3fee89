import type { RelationField, ValueField } from "@create-routes/core";
import { bodyFields, isAlways, valueFields } from "@create-routes/core";
import type { Property } from "../escape.js";
import { literal, objectLiteral } from "../escape.js";
import { operandExpression } from "../policy/index.js";
import { apiOf } from "./api-of.js";
import { bodyData } from "./custom-input.js";
import { isOptionalOnCreate } from "./field-code.js";
import type { HandlerScope } from "./handler-scope.js";
import { sentRelations } from "./outside-reads.js";
import type { Known } from "./row-conditions.js";
import { prismaType } from "./symbols.js";

/** What the server puts in a new row: the parent's key, and the model's `set`. */
export function fixedValues(scope: HandlerScope, parentKey: Known): Known {
  const known = new Map(parentKey);
  const { login } = scope.route.access;
  for (const { field, operand } of scope.route.target.set) {
    const user = operand.kind === "field" ? scope.user : "";
    const { code, mayBeMissing } = operandExpression(scope.output, scope.file, operand, {
      user,
      params: "req.params",
    });
    const present = !mayBeMissing
      ? code
      : field.isOptional
        ? `${code} ?? null`
        : `${scope.lib("write-checks", "filled")}(${code}, ${literal(field.name)})`;
    // In a variable, an enum's value would widen to a string.
    const exact =
      operand.kind === "literal" && field.kind === "enum" ? `${present} as const` : present;
    known.set(field, user && login !== "required" ? `${user} ? ${exact} : null` : exact);
  }
  return known;
}

function members(known: Known): Property[] {
  return [...known].map(([field, value]) => [field.name, value]);
}

/** The call that checks foreign keys and links, when the database's constraints are not enough. */
export function checkLinks(
  scope: HandlerScope,
  fixed: Known,
  inTransaction: boolean,
  updated?: string,
): string | undefined {
  const { output, route } = scope;
  const ruleOf = ({ target }: RelationField): boolean =>
    !isAlways(apiOf(target, output.table).linkRule);
  const { keys, links } = sentRelations(route);
  const needsUser = [...keys, ...links].some(ruleOf);
  if (
    !needsUser &&
    links.length === 0 &&
    !(keys.length > 0 && output.table.schema.emulatesRelations)
  )
    return undefined;
  const completes = keys.some((relation) => relation.from.some((field) => fixed.has(field)));
  const isPartial = links.length > 0 || keys.some((relation) => relation.from.length > 1);
  const options = objectLiteral([
    ["user", needsUser && route.access.login !== "none" ? scope.user : undefined],
    ["fixed", completes ? objectLiteral(members(fixed)) : undefined],
    ["updated", isPartial ? updated : undefined],
  ]);
  const table = inTransaction ? scope.tableInTransaction : scope.table;
  return `${scope.lib("links", "checkLinks")}(${table}, req.body${options === "{}" ? "" : `, ${options}`})`;
}

export function hashedField({ api, output }: HandlerScope): ValueField | undefined {
  const password = output.table.auth?.password;
  return password && api.model.fields.includes(password) ? password : undefined;
}

/** The `data` of a write. For a bulk create it is a list. */
export function dataExpression(scope: HandlerScope, fixed: Known): string {
  const { api, route, file, output } = scope;
  const { operation } = route.target;
  const password = hashedField(scope);
  const isBulk = operation === "createMany";

  const body = bodyData(route, isBulk ? "row" : "req.body", file, output);
  let data = fixed.size > 0 ? objectLiteral([`...${body}`, ...members(fixed)]) : body;
  if (leavesGaps(scope, fixed)) {
    // A required field that clients cannot write is for a before-interceptor to fill.
    data += ` as ${prismaType(api, isBulk ? "CreateManyInput" : "UncheckedCreateInput", file, output)}`;
  }
  if (password) data = `${scope.lib("password", "withHashed")}(${data}, ${literal(password.name)})`;
  if (!isBulk) return password ? `await ${data}` : data;
  if (data === "row") return "req.body";
  const rows = `req.body.map((row) => (${data}))`;
  return password ? `await Promise.all(${rows})` : rows;
}

function leavesGaps({ api, collection, route }: HandlerScope, fixed: Known): boolean {
  const sent = bodyFields(collection);
  return (
    route.target.operation.startsWith("create") &&
    valueFields(api.model).some(
      (field) => !isOptionalOnCreate(field) && !sent.includes(field) && !fixed.has(field),
    )
  );
}
