import { Expect } from "../config/expect.js";
import type { Entry } from "../config/value.js";
import { wholeRule } from "../lower/models/read-rule.js";
import { implies } from "../policy/implies.js";
import { resolveAccess } from "../policy/index.js";
import { Findings } from "../source/findings.js";
import { fullRule } from "../table/access.js";
import type { Context } from "../table/context.js";
import type { Collection, ModelApi } from "../table/model-api.js";
import { OPERATIONS } from "../table/model-api.js";
import type { OptionLayer } from "../table/options.js";
import type { Rule, RuleScope } from "../table/rule.js";
import { isNever } from "../table/rule.js";
import type { ModelRoute, Survey } from "./survey.js";
import { admitsAnyUser, deciderOf, keyOfOperation, saysWhoMayCall } from "./survey.js";
import { knownAfter, ownFieldsRead } from "./written-row.js";

/** A route that lets callers in whom the rule of its model or resource would refuse. */
interface Override {
  route: ModelRoute;
  rule: Rule;
}

/** Warns of a model's or a resource's rule that a more specific level replaces by accident. */
export function checkOverriddenRules(api: ModelApi, survey: Survey): void {
  const routes = survey.routesOf(api, ...OPERATIONS);
  const levels = new Map<Entry, { layer: OptionLayer; routes: ModelRoute[] }>();
  for (const route of routes) {
    const decider = deciderOf(route);
    const wider = [
      api.options ?? {},
      ...(route.target.collection.isResource ? resourceOf(route) : []),
    ];
    for (const layer of wider) {
      const entry = ruleEntry(layer);
      if (!entry || !decider || ruleEntry(decider) === entry) continue;
      const level = levels.get(entry) ?? { layer, routes: [] };
      levels.set(entry, level);
      level.routes.push(route);
    }
  }
  for (const [entry, level] of levels) checkLevel(api, entry, level.layer, level.routes, survey);
}

function ruleEntry(layer: OptionLayer): Entry | undefined {
  return layer.allow ?? layer.authentication;
}

/** The level between the model's and the operation's. */
function resourceOf({ access }: ModelRoute): OptionLayer[] {
  return access.layers.slice(-2, -1);
}

function checkLevel(
  api: ModelApi,
  entry: Entry,
  layer: OptionLayer,
  routes: readonly ModelRoute[],
  survey: Survey,
): void {
  const isModels = layer === api.options;
  const isUsed = decidesAnything(entry, api, survey);
  // A resource stands far from its model, so there even a rule in full hides that it replaces one.
  const isLost = isModels && !isUsed;
  const overrides = routes
    .filter(
      (route) =>
        (isLost && route.target.collection.isResource) ||
        isSlip(route, layer) ||
        (!isUsed && isShorthand(route)),
    )
    .flatMap((route) => overrideOf(route, layer, survey) ?? []);
  const slips = overrides.filter(({ route }) => isSlip(route, layer));
  const [first] = [...slips, ...overrides];
  if (!first) return;
  const owner = isModels ? api.model.name : "its resource";

  // `allow: false` says the same of every route, so there is one place to look at.
  const isClosed = isNever(first.rule);
  const gaps = isClosed ? [] : slips.filter(({ route }) => isUsed || isWrite(route));
  for (const { route } of gaps) reportSlip(route, layer, owner, survey);
  if (gaps.length > 0 || (isUsed && !isClosed)) return;
  // Closing a model and opening each route by a rule of its own is sound.
  const open = isClosed
    ? (slips[0] ?? overrides.find(({ route }) => admitsAnyUser(wholeRule(route))))
    : first;
  if (!open) return;
  const key = keyOfOperation(open.route);
  const message = `This rule is not used for ${survey.nameOf(open.route)}, which is open to ${callersOf(open.route)}, because ${replacement(open.route)} replaces it. ${remedyFor(open.route, layer)}`;
  survey.context.findings.warn("unused-rule", entry.keySpan, message, {
    hint: `The most specific level decides alone. If ${key} is meant to be open, remove this rule.`,
  });
}

function isWrite({ target }: ModelRoute): boolean {
  return !target.operation.startsWith("find");
}

/** `d: true`, which reads as "this route exists". */
function isShorthand(route: ModelRoute): boolean {
  return (deciderOf(route)?.allow?.key ?? "allow") !== "allow";
}

/** Whether a route replaces a rule with words that do not look like one. */
function isSlip(route: ModelRoute, replaced: OptionLayer): boolean {
  const { allow, authentication } = deciderOf(route) ?? {};
  if (!allow) {
    const changesRows = /^(update|delete)/.test(route.target.operation);
    return changesRows && !!replaced.allow && authentication?.value.kind === "boolean";
  }
  if (!isShorthand(route)) return false;
  // `{ allow: owner, r: true, u: {} }` is the usual way to let everyone read.
  if (replaced !== route.target.api.options) return isWrite(route);
  if (resourceOf(route).some(saysWhoMayCall)) return false;
  return isWrite(route) || reaches(replaced, route);
}

/** A model that lists operations keeps its rule for those. */
function reaches(layer: OptionLayer, { access }: ModelRoute): boolean {
  return access.layers.some((other) => ruleEntry(other) === ruleEntry(layer));
}

/** Whether a rule decides a route, or who may pass through a resource to those below it. */
function decidesAnything(entry: Entry, api: ModelApi, survey: Survey): boolean {
  const own = survey.allRoutesOf(api);
  if (own.some((route) => ruleEntry(deciderOf(route) ?? {}) === entry)) return true;
  const hasRead = (collection: Collection): boolean =>
    own.some(({ target }) => target.collection === collection && target.operation === "findOne");
  return survey.parents.some((collection) => collection.api === api && !hasRead(collection));
}

function overrideOf(route: ModelRoute, layer: OptionLayer, survey: Survey): Override | undefined {
  if (survey.isForAdmins(route)) return undefined;
  const { method, segments, span, target } = route;
  const place = { kind: "model", method, segments, span, rows: rowsOf(target.collection) } as const;
  const { allow, authentication } = layer;
  const rule = fullRule(resolveAccess([{ allow, authentication }], place, quiet(survey.context)));
  const known = target.operation.startsWith("create")
    ? knownAfter(route, ownFieldsRead(rule), survey)
    : wholeRule(route);
  return implies(known, rule) ? undefined : { route, rule };
}

function rowsOf({ api, parent }: Collection): RuleScope["rows"] {
  const above = parent
    ? rowsOf(parent.collection).map((row) => ({ ...row, via: [parent.relation, ...row.via] }))
    : [];
  return [{ model: api.model, via: [] }, ...above];
}

const scratch = (): Findings => new Findings();

/** The rule is read for a route that does not have it, so what it finds there is no mistake. */
function quiet(context: Context): Context {
  const findings = context.findings.once(scratch);
  return { ...context, findings, expect: new Expect(findings) };
}

function reportSlip(route: ModelRoute, layer: OptionLayer, owner: string, survey: Survey): void {
  const entry = ruleEntry(deciderOf(route) ?? {});
  if (!entry) return;
  const explicit = route.access.login === "required" ? "allow: true" : "authentication: false";
  survey.gap(
    entry.keySpan,
    `${replacement(route)} replaces the rule of ${owner}, so ${survey.nameOf(route)} is open to ${callersOf(route)}. ${remedyFor(route, layer)}`,
    entry.key === "authentication"
      ? "The most specific level decides alone. To open the route, write allow: true beside it."
      : `To open the route, write ${entry.key}: { ${explicit} }.`,
  );
}

/** The words that decide a route, such as `d: true`. */
function replacement(route: ModelRoute): string {
  const entry = ruleEntry(deciderOf(route) ?? {});
  if (entry?.value.kind !== "boolean") return `the resource's own ${entry?.key}`;
  return `"${entry.key}: ${entry.value.value}"`;
}

function remedyFor(route: ModelRoute, replaced: OptionLayer): string {
  const key = keyOfOperation(route);
  const entry = ruleEntry(deciderOf(route) ?? {});
  if (entry?.key === key && reaches(replaced, route)) return `Write ${key}: {} to keep the rule.`;
  return `Repeat the rule as the allow of ${key}.`;
}

function callersOf({ access, target }: ModelRoute): string {
  const who = access.login === "required" ? "any user" : "anyone";
  if (!admitsAnyUser(fullRule(access))) return "callers whom the rule refuses";
  const { parent } = target.collection;
  return parent ? `${who} who may read the ${parent.collection.api.model.name}` : who;
}
