import { accessedName, isAccess, unwrap } from "../config/syntax.js";
import { ts } from "../config/typescript.js";
import { bodyFields } from "../lower/models/write-rule.js";
import type { Field } from "../schema/data-model.js";
import type { HookName } from "../table/model-api.js";
import { namesIn } from "./handler-effects.js";
import type { ModelRoute, Survey } from "./survey.js";
import type { UserCode } from "./user-code.js";
import { keyOf } from "./user-code.js";
import type TS from "typescript";

/**
 * What a client can put in a field: any value, nothing, one of a few, or whatever the user's own
 * code lets through, which the checks give the benefit of the doubt.
 */
export type Control = "free" | "closed" | "code" | { values: string[]; isOptional: boolean };

/** zod's methods that neither add keys to an object nor choose among a field's values. */
const NEUTRAL =
  /^(partial|strict|strip|optional|nullable|nullish|describe|meta|trim|int|positive)$/;
const PLAIN_TYPE = /^(string|number|int|boolean|bigint|date|uuid|cuid2?|any|unknown)$/;

export function controlOf(field: Field, route: ModelRoute, survey: Survey): Control {
  const { api, collection, operation } = route.target;
  const { code } = survey;
  const hooks: HookName[] = operation.startsWith("create")
    ? ["creating", "created"]
    : ["updating", "updated"];
  const handlers = [
    ...hooks.map((name) => code.hook(api, name)),
    code.interceptor(route, "before")?.node,
    ...(route.http.middleware ?? []).map(({ node }) => node),
  ];
  if (handlers.some((node) => node && namesIn(node, code).has(field.name))) return "code";
  const isInBody =
    field.kind === "relation"
      ? api.links.includes(field) && operation.endsWith("One")
      : bodyFields(collection).includes(field);
  const isReserved = api.adminOnly.includes(field.name) && !survey.isForAdmins(route);
  if (!isInBody || isReserved) return "closed";
  const validator = route.http.validation?.body;
  return validator ? validatedControl(field, validator.code.node, code) : "free";
}

function validatedControl(field: Field, validator: TS.Node, code: UserCode): Control {
  const { name, argument } = zodCall(validator, code);
  if (!argument || !ts.isObjectLiteralExpression(argument)) return "code";
  if (!/^(object|strictObject|looseObject)$/.test(name)) return "code";
  const keys = argument.properties.map((property) => property.name && keyOf(property.name));
  const property = argument.properties[keys.lastIndexOf(field.name)];
  if (keys.includes(undefined)) return "code";
  if (!property) return name === "looseObject" ? "free" : "closed";
  const type = zodCall(ts.isPropertyAssignment(property) ? property.initializer : property, code);
  if (PLAIN_TYPE.test(type.name)) return "free";
  if (!type.argument || !/^(enum|literal)$/.test(type.name)) return "code";
  const items = ts.isArrayLiteralExpression(type.argument)
    ? type.argument.elements
    : [type.argument];
  const values = items.flatMap((item) => (ts.isStringLiteralLike(item) ? item.text : []));
  return values.length === items.length ? { values, isOptional: type.isOptional } : "code";
}

/** The last call of a chain such as `z.enum([…]).optional()` that is not a neutral one. */
function zodCall(
  schema: TS.Node,
  code: UserCode,
): { name: string; argument?: TS.Node; isOptional: boolean } {
  let isOptional = false;
  let node = code.definition(schema);
  for (let hops = 0; hops < 20 && ts.isCallExpression(node); hops++) {
    const callee = unwrap(node.expression);
    if (!isAccess(callee)) break;
    const name = accessedName(callee) ?? "";
    const owner = code.definition(callee.expression);
    if (!NEUTRAL.test(name) || !ts.isCallExpression(owner)) {
      const [first] = node.arguments;
      return { name, argument: first && code.definition(first), isOptional };
    }
    isOptional ||= name === "optional" || name === "nullish";
    node = owner;
  }
  return { name: "", isOptional };
}
