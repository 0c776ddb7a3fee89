import type { Entry } from "../config/value.js";
import type { Model } from "../schema/data-model.js";
import type { Access } from "../table/access.js";
import type { Context } from "../table/context.js";
import type { OptionLayer, Place } from "../table/options.js";
import { paramNames } from "../table/path.js";
import type { Rule, RuleScope } from "../table/rule.js";
import { allOf, ALWAYS, isAlways, isNever, NEVER, partsOf } from "../table/rule.js";
import { checkRule } from "./check.js";
import { ruleText } from "./describe.js";
import { dependsOnRow } from "./inspect.js";
import { ADD_AUTH } from "./policy-text.js";
import type { Grant } from "./roles.js";
import { adminRule, readGrant } from "./roles.js";

/** What one level says with `authentication` and `Private`. */
interface Gate extends Partial<Grant> {
  isPublic: boolean;
  /** Undefined when `Private` is not written. */
  isPrivate?: boolean;
}

const gates = (): Map<OptionLayer, Gate> => new Map();
const SILENT: Gate = { isPublic: false };

function needsAuth(entry: Entry, { hasAuthSection, findings }: Context): void {
  if (hasAuthSection) return;
  const message = `This "${entry.key}" needs a caller, but this app has no login.`;
  findings.error("needs-auth", entry.value.span, message, { hint: ADD_AUTH });
}

function readGate({ authentication, allow, Private }: OptionLayer, context: Context): Gate {
  const value = authentication?.value;
  const isPrivate = Private && (context.expect.boolean(Private.value) ?? true);
  const gate: Gate = { isPublic: value?.kind === "boolean" && !value.value, isPrivate };
  if (Private?.value.kind === "boolean" && isPrivate) {
    if (gate.isPublic) {
      const message = "Private: true is for admins, but authentication: false is for anyone.";
      context.findings.error("bad-value", Private.value.span, message, {
        hint: "Keep one of them.",
      });
    } else needsAuth(Private, context);
  }
  if (!authentication || !value) {
    // `allow: true` means "logged in". A resource's `c: true` only says that the route exists.
    const meansLogin =
      allow?.key === "allow" && allow.value.kind === "boolean" && allow.value.value;
    if (meansLogin) needsAuth(allow, context);
    return gate;
  }
  if (value.kind !== "boolean" && value.kind !== "object") {
    context.expect.mismatch(value, "true, false or { resource, action, rule }");
    return { ...gate, rule: NEVER };
  }
  if (!gate.isPublic) needsAuth(authentication, context);
  return value.kind === "object" ? { ...gate, ...readGrant(value, context) } : gate;
}

function gateOf(layer: OptionLayer, context: Context): Gate {
  if (!(layer.authentication ?? layer.allow ?? layer.Private)) return SILENT;
  const known = context.findings.once(gates);
  const gate = known.get(layer) ?? readGate(layer, context);
  known.set(layer, gate);
  return gate;
}

/** The most specific level that says who may call. `Private: false` only lifts a `Private: true`. */
function decidingLayer(layers: readonly OptionLayer[], context: Context): OptionLayer | undefined {
  const isPrivate = layers.map((layer) => gateOf(layer, context).isPrivate);
  return layers.findLast(
    (layer, index) =>
      layer.authentication ??
      layer.allow ??
      (isPrivate[index] && !isPrivate.includes(false, index)),
  );
}

/** The entries of an option that needs a row. One from `defaults` is for the routes that have one. */
function rowEntries(
  option: "filter" | "allowAfter",
  layers: readonly OptionLayer[],
  scope: RuleScope,
  context: Context,
): Entry[] {
  if (scope.rows.length > 0) return layers.map((layer) => layer[option]).filter((entry) => !!entry);
  for (const layer of layers) {
    const entry = layer[option];
    if (entry && layer === context.defaults) checkUnused(entry, scope, context);
    else if (entry) {
      const message = `"${option}" is about a row, and this route has none.`;
      const hint = 'Use it on a model or a resource. Here, "allow" can test the caller.';
      context.findings.error("bad-value", entry.keySpan, message, { hint });
    }
  }
  return [];
}

function checkUnused({ value }: Entry, scope: RuleScope, context: Context): void {
  checkRule(value, { isUnused: true, ...scope }, context);
}

function summarise(
  login: Access["login"],
  gate: Gate,
  allow: Rule,
  model: Model | undefined,
): string {
  const { roles, permission, isPrivate } = gate;
  const who = [
    isPrivate && "admins",
    roles && `${roles.length === 1 ? "role" : "roles"} ${roles.join(", ")}`,
    permission && `permission ${permission.resource}:${permission.action}`,
  ].filter(Boolean);
  if (who.length === 0) who.push(login === "required" ? "logged in" : "anyone");
  return `${who.join(" with ")}${isAlways(allow) ? "" : `, if ${ruleText(allow, model)}`}`;
}

/** Who may call a route whose options are `layers`, which go from general to specific. */
export function resolveAccess(
  layers: readonly OptionLayer[],
  place: Place,
  context: Context,
): Access {
  const scope: RuleScope = { rows: place.rows, params: paramNames(place.segments) };
  const check = ({ value }: Entry): Rule => checkRule(value, scope, context);
  const { hasAuthSection } = context;

  const layer = decidingLayer(layers, context);
  const gate: Gate = layer
    ? gateOf(layer, context)
    : { isPublic: false, isPrivate: hasAuthSection };
  const allow = layer?.allow ? check(layer.allow) : ALWAYS;
  const afters = rowEntries("allowAfter", layers, scope, context);
  const lastAfter = afters.pop();
  const after = lastAfter && check(lastAfter);
  const filter = allOf(rowEntries("filter", layers, scope, context).map(check));
  for (const other of layers)
    if (other !== layer && other.allow) checkUnused(other.allow, scope, context);
  for (const entry of afters) checkUnused(entry, scope, context);

  const parts = partsOf("and", allow);
  const aboutCaller = parts.filter((part) => !dependsOnRow(part));
  const admin = gate.isPrivate ? adminRule(context) : ALWAYS;
  const caller = allOf([admin, gate.rule ?? ALWAYS, ...aboutCaller]);
  const row = aboutCaller.length === 0 ? allow : allOf(parts.filter(dependsOnRow));
  const loginMode = gate.isPublic ? "optional" : "required";
  const login = hasAuthSection ? loginMode : "none";
  const model = place.rows[0]?.model;
  const isClosed = isNever(allow) || isNever(gate.rule ?? ALWAYS);
  const who = isClosed ? "nobody" : summarise(login, gate, allow, model);
  const summary = isClosed || isAlways(filter) ? who : `${who}; only ${ruleText(filter, model)}`;
  const { roles, permission } = gate;
  const isForAdmins = gate.isPrivate && !isClosed;
  return { login, isForAdmins, roles, permission, caller, row, after, filter, summary, layers };
}
