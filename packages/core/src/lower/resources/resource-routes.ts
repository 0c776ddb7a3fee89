import type { Entry } from "../../config/value.js";
import type { Model } from "../../schema/data-model.js";
import { kebabCase } from "../../source/words.js";
import type { Access } from "../../table/access.js";
import type { Context } from "../../table/context.js";
import type { Collection, ModelApi, ModelOperation } from "../../table/model-api.js";
import type { OptionLayer } from "../../table/options.js";
import { HTTP_OPTIONS, MODEL_ROUTE_OPTIONS } from "../../table/options.js";
import type { Segment } from "../../table/path.js";
import { fixed, param, paramNames } from "../../table/path.js";
import type { Method } from "../../table/route.js";
import type { RuleScope } from "../../table/rule.js";
import { allOf, isAlways } from "../../table/rule.js";
import type { ModelConfig } from "../models/model-config.js";
import type { Lowered } from "../models/model-routes.js";
import {
  impossibility,
  lowerOperation,
  reportImpossible,
  withLogin,
} from "../models/model-routes.js";
import { claim, singular } from "../models/names.js";
import { inherited } from "../models/read-rule.js";
import { resolveOptions } from "../options/resolve.js";
import { checkJoin, relationToParent, rowIdentity } from "./identity.js";
import type { Resource } from "./read-resources.js";
import { RESOURCE_OPERATIONS } from "./read-resources.js";

const OPERATIONS: Record<(typeof RESOURCE_OPERATIONS)[number], [ModelOperation, ...Method[]]> = {
  rA: ["findMany", "GET"],
  c: ["createOne", "POST"],
  r: ["findOne", "GET"],
  u: ["updateOne", "PUT", "PATCH"],
  d: ["deleteOne", "DELETE"],
};

interface ModelEntry {
  api: ModelApi;
  config: ModelConfig;
  automatic: Lowered[];
}

/** A resource with its place in the URL. */
interface Placed {
  collection: Collection;
  list: Segment[];
  row: Segment[];
  rows: RuleScope["rows"];
  /** Who may pass through it to its children, its own ancestors included. */
  gate: () => Access;
}

export function resourceRoutes(
  resources: readonly Resource[],
  models: ReadonlyMap<Model, ModelEntry>,
  context: Context,
): Lowered[] {
  const placed = new Map<Resource, Placed>();
  const names = new Set(
    [...models.values()]
      .filter(({ automatic }) => automatic.some((item) => !item.disabled))
      .map(({ api }) => `${api.name}/${api.name}`),
  );
  return resources.flatMap((resource) => {
    const entry = models.get(resource.model);
    const above = resource.parent && placed.get(resource.parent);
    const self =
      entry && (!resource.parent || above) && place(resource, entry, above, names, context);
    if (!entry || !self) return [];
    placed.set(resource, self);
    if (!RESOURCE_OPERATIONS.some((key) => resource.entries[key])) warnOfIdle(resource, context);
    return RESOURCE_OPERATIONS.flatMap((key) => {
      const declared = resource.entries[key];
      const options = declared && readOperation(declared, context);
      if (!declared || !options) return [];
      const [operation, ...methods] = OPERATIONS[key];
      const reason = impossibility(resource.model, operation);
      if (reason) reportImpossible(declared.keySpan, reason, context);
      return (reason ? [] : methods).map((method) => {
        const { collection, rows } = self;
        const segments = key === "rA" || key === "c" ? self.list : self.row;
        const shared = [sharedOptions(entry.config), resource.entries];
        const site = {
          collection,
          operation,
          method,
          segments,
          span: declared.keySpan,
          shared,
          own: [options],
          rows,
        };
        const { route, disabled } = lowerOperation(site, entry.config.set, context);
        return { route: { ...route, access: cascade(route.access, above) }, disabled };
      });
    });
  });
}

/** Of a resource that only leads to others, they take nothing but the rule. */
function warnOfIdle({ name, entries }: Resource, { findings }: Context): void {
  for (const option of [...HTTP_OPTIONS, "disabled", "allowAfter", "select", "sort"] as const) {
    const span = entries[option]?.keySpan;
    const message = `${name} has no operations, and "${option}" does not reach the resources below it.`;
    if (span) findings.warn("bad-value", span, message, { hint: "Repeat it on each of them." });
  }
}

/** `c: true` is short for `c: { allow: true }`, and `c: false` for leaving it out. */
function readOperation(entry: Entry, { expect }: Context): OptionLayer | undefined {
  if (entry.value.kind !== "boolean")
    return expect.entries(entry.value, MODEL_ROUTE_OPTIONS, "an operation");
  return entry.value.value ? { allow: entry } : undefined;
}

/** A model's options reach its resources. Its rule does too, unless it has routes of its own. */
function sharedOptions({ options, operations }: ModelConfig): OptionLayer {
  if (Object.keys(operations).length === 0) return options;
  const { disabled, authentication, allow, allowAfter, ...shared } = options;
  return shared;
}

/** Adds what the ancestors ask of the caller. What they ask of their rows is in `Parent`. */
function cascade(access: Access, above: Placed | undefined): Access {
  const gate = above?.gate();
  if (!above || !gate) return access;
  const merged = gate.login === "required" ? withLogin(access) : access;
  const isOpen = isAlways(gate.caller) && isAlways(gate.row);
  const note = `, if they may read the ${above.collection.api.model.name}`;
  const summary = isOpen ? merged.summary : merged.summary + note;
  return { ...merged, caller: allOf([gate.caller, access.caller]), summary };
}

function place(
  resource: Resource,
  { api, config }: ModelEntry,
  above: Placed | undefined,
  names: Set<string>,
  context: Context,
): Placed | undefined {
  const { model, entries, span } = resource;
  const relation = resource.parent && relationToParent(resource, resource.parent, context);
  if (above && !relation) return undefined;
  if (!above && entries.via)
    context.expect.mismatch(entries.via.value, "no via, as there is no parent");

  const passed = above?.gate();
  const collection: Collection = {
    api,
    name: collectionName(resource, api, names),
    isResource: true,
    span,
    ...rowIdentity(resource, { api, config }, relation?.from ?? [], context),
    parent: above &&
      relation &&
      passed && {
        collection: above.collection,
        relation,
        row: passed.row,
        filter: passed.filter,
        needsLogin: passed.login === "required",
        caller: passed.caller,
      },
  };
  if (collection.parent) checkJoin(collection.parent, span, context);
  const list = [...(above?.row ?? []), fixed(resource.name)];
  const row = [...list, ...collection.params.map((key) => param(key.param))];
  const repeated = collection.params.find((key) => paramNames(list).includes(key.param));
  if (repeated) {
    const where = entries.param?.value.span ?? span;
    context.findings.error(
      "duplicate-path-param",
      where,
      `The path has two parameters ":${repeated.param}".`,
      {
        hint: "Give one of them another name with param.",
      },
    );
  }
  const ancestors = relation ? (above?.rows ?? []) : [];
  const rows = [
    { model, via: [] },
    ...ancestors.map((scope) => ({ ...scope, via: relation ? [relation, ...scope.via] : [] })),
  ];

  let gate: Access | undefined;
  function resolveGate(): Access {
    const layers = [
      sharedOptions(config),
      entries,
      (entries.r && readOperation(entries.r, context)) ?? {},
    ];
    const site = { kind: "model", method: "GET", segments: row, span, rows } as const;
    const own = cascade(resolveOptions(layers, site, context).access, above);
    const higher = inherited(collection);
    return {
      ...own,
      row: allOf([own.row, higher.row]),
      filter: allOf([own.filter, higher.filter]),
    };
  }
  return { collection, list, row, rows, gate: () => (gate ??= resolveGate()) };
}

/** The model's own name for its first collection, and then such as `project-task`. */
function collectionName(resource: Resource, api: ModelApi, names: Set<string>): string {
  const own = kebabCase(singular(resource.name));
  const fuller = resource.parent ? `${kebabCase(resource.parent.model.name)}-${own}` : own;
  const wanted = names.has(`${api.name}/${api.name}`) ? fuller : api.name;
  return claim(`${api.name}/${wanted}`, names).slice(api.name.length + 1);
}
