import type { Entry } from "../../config/value.js";
import { readOperand } from "../../policy/index.js";
import type { Field, Model } from "../../schema/data-model.js";
import type { Span } from "../../source/span.js";
import { upperFirst } from "../../source/words.js";
import type { Context } from "../../table/context.js";
import type { Collection, ModelApi, ModelOperation, ModelTarget } from "../../table/model-api.js";
import { OPERATIONS } from "../../table/model-api.js";
import type { OptionLayer } from "../../table/options.js";
import type { Segment } from "../../table/path.js";
import { fixed, fixedSegments, param, paramNames } from "../../table/path.js";
import type { Method, Route } from "../../table/route.js";
import type { RuleScope } from "../../table/rule.js";
import { allOf } from "../../table/rule.js";
import { noteUse } from "../options/idle-options.js";
import { refuseBulkUploads } from "../options/index.js";
import { resolveOptions } from "../options/resolve.js";
import { readPlainPath } from "../options/top-level.js";
import { afterRule, agreement, twinRule } from "./after-rule.js";
import type { ModelConfig } from "./model-config.js";
import { defaultPath } from "./names.js";

export interface Lowered {
  route: Route<ModelTarget>;
  disabled: boolean;
}

const SHAPES: Record<ModelOperation, { method: Method; at: "list" | "many" | "row" }> = {
  findMany: { method: "GET", at: "list" },
  createOne: { method: "POST", at: "list" },
  createMany: { method: "POST", at: "many" },
  updateMany: { method: "PATCH", at: "many" },
  deleteMany: { method: "DELETE", at: "many" },
  findOne: { method: "GET", at: "row" },
  updateOne: { method: "PATCH", at: "row" },
  deleteOne: { method: "DELETE", at: "row" },
};

export const TWINS: Partial<Record<ModelOperation, ModelOperation>> = {
  createMany: "createOne",
  updateMany: "updateOne",
  deleteMany: "deleteOne",
};

/** Why a model cannot have an operation, if it cannot. */
export function impossibility(model: Model, operation: ModelOperation): string | undefined {
  if (model.isView && !operation.startsWith("find")) return `${model.name} is a view`;
  if (!model.isCreatable && operation.startsWith("create")) {
    return `${model.name} has a required Unsupported field`;
  }
  if (model.key) return undefined;
  if (operation !== "findMany") return `${model.name} has no unique field`;
  const isSortable = (field: Field): boolean =>
    !field.isList && (field.kind === "enum" || (field.kind === "scalar" && field.type !== "Json"));
  return model.fields.some(isSortable)
    ? undefined
    : `${model.name} has no field to sort its pages by`;
}

export function reportImpossible(span: Span, reason: string, { findings }: Context): void {
  findings.error("bad-value", span, `There is no such operation, because ${reason}.`, {
    hint: "Remove it.",
  });
}

/** The automatic routes of a model. With `onlyListed`, those that its config names. */
export function automaticRoutes(
  api: ModelApi,
  config: ModelConfig,
  onlyListed: boolean,
  context: Context,
): Lowered[] {
  const { model } = api;
  const params = (model.key?.fields ?? []).map((field) => ({ field, param: field.name }));
  const collection: Collection = {
    api,
    name: api.name,
    isResource: false,
    params,
    unique: model.key,
  };
  const list = readPath(model, config, context);
  const pathKey = config.options.path?.keySpan;
  if (pathKey && onlyListed && Object.keys(config.operations).length === 0) {
    const message = `This has no effect, because ${model.name} is served only by its resources.`;
    context.findings.warn("bad-value", pathKey, message, {
      hint: "Remove it, or list the operations that the model is to keep, such as findMany: {}.",
    });
  }
  const paths = {
    list,
    many: [...list, fixed("many")],
    row: [...list, ...params.map((key) => param(key.param))],
  };

  return OPERATIONS.flatMap((operation): Lowered[] => {
    const own = config.operations[operation];
    const reason = impossibility(model, operation);
    if (reason && own && !own.options.disabled) reportImpossible(own.span, reason, context);
    if (reason || (onlyListed && !own && SHAPES[operation].at !== "many")) return [];
    const twin = TWINS[operation];
    const borrowed = twin && config.operations[twin]?.options;
    const ownLayers = [fromTwin(borrowed ?? {}, own?.options ?? {}), own?.options ?? {}];
    const site = {
      collection,
      operation,
      method: SHAPES[operation].method,
      segments: paths[SHAPES[operation].at],
      span: own?.span ?? config.options.path?.value.span ?? config.span ?? model.span,
      rows: [{ model, via: [] }],
    };
    // An unlisted bulk route only keeps its URL free, so the model's settings need not suit it.
    if (onlyListed && !own) {
      return [
        { ...lowerOperation({ ...site, shared: [], own: [] }, new Map(), context), disabled: true },
      ];
    }
    const [inherited] = ownLayers;
    const twinAfter =
      (inherited?.allowAfter ?? own?.options.allowAfter) ? undefined : borrowed?.allowAfter;
    const levels = { shared: [config.options], own: ownLayers, twinAfter };
    return [lowerOperation({ ...site, ...levels }, config.set, context)];
  });
}

/** A bulk route is never a way around the rule, or the checks on the body, of its single-row twin. */
function fromTwin(twin: OptionLayer, own: OptionLayer): OptionLayer {
  const { disabled, authentication, allow, allowAfter, filter, uploads } = twin;
  const validation = onlyKey(twin.validation, "body");
  const experimental = onlyKey(twin.experimental, "uploads");
  const always = { disabled, filter, validation, uploads, experimental };
  return (own.allow ?? own.authentication)
    ? always
    : { ...always, authentication, allow, allowAfter };
}

function onlyKey(option: Entry | undefined, kept: string): Entry | undefined {
  if (option?.value.kind !== "object") return undefined;
  const entries = option.value.entries.filter(({ key }) => key === kept);
  return { ...option, value: { ...option.value, entries } };
}

function readPath(model: Model, config: ModelConfig, { expect }: Context): Segment[] {
  const value = config.options.path?.value;
  const given = readPlainPath(value, expect);
  if (value && given?.length === 0) expect.mismatch(value, 'a path such as "posts"');
  return fixedSegments(given?.join("/") || defaultPath(model));
}

export interface OperationSite extends Pick<Route, "method" | "segments" | "span"> {
  collection: Collection;
  operation: ModelOperation;
  /** The levels that it shares with other operations, and then its own. */
  shared: OptionLayer[];
  own: OptionLayer[];
  /** The `allowAfter` of its single-row twin, when it has a rule of its own but no such option. */
  twinAfter?: Entry;
  rows: RuleScope["rows"];
}

export function lowerOperation(
  site: OperationSite,
  filled: ModelConfig["set"],
  context: Context,
): Lowered {
  const { collection, operation, method, segments, span, shared, own, rows } = site;
  const { api } = collection;
  const place = { kind: "model", method, segments, span, rows } as const;
  const { disabled, http, access: written } = resolveOptions([...shared, ...own], place, context);
  const isCreate = operation.startsWith("create");
  const isMet = isCreate || operation.startsWith("update");
  for (const { keySpan } of [...shared, ...own].flatMap((layer) => layer.allowAfter ?? [])) {
    noteUse({ span: keySpan, need: "creates or updates a row", isMet }, context.findings);
  }
  const fromUrl = collection.parent?.relation.from ?? [];
  const values = [...(isCreate ? filled : [])].flatMap(([field, value]) => {
    const operand = readOperand(value, field, paramNames(segments), context);
    return operand ? { field, operand } : [];
  });
  const set = values.filter(({ field }) => !fromUrl.includes(field));
  const contested = values.filter(({ field }) => fromUrl.includes(field));
  const access = {
    ...written,
    row: allOf([written.row, ...contested.map((value) => agreement(value, collection))]),
    after: afterRule(written, {
      isCreate,
      isShared: !own.some((layer) => layer.allowAfter),
      ofTwin: site.twinAfter && twinRule(site.twinAfter, api.model, context),
    }),
  };
  // A required field that is filled from the caller cannot be filled without one.
  const needsCaller = set.some(
    ({ field, operand }) => operand.kind === "field" && !field.isOptional,
  );
  if (operation === "createMany") refuseBulkUploads(own.at(-1) ?? {}, context);
  const route: Route<ModelTarget> = {
    method,
    segments,
    span,
    router: `${api.name}/${collection.name}`,
    interceptors: { module: api.name, operation: upperFirst(operation) },
    access: needsCaller && access.login === "optional" ? withLogin(access) : access,
    http,
    target: { kind: "model", api, collection, operation, set },
  };
  return { route, disabled };
}

export function withLogin(access: Route["access"]): Route["access"] {
  return { ...access, login: "required", summary: access.summary.replace(/^anyone$/, "logged in") };
}
