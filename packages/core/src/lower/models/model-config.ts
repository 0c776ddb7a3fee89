import type { Entries } from "../../config/expect.js";
import { contentSpan, notListed } from "../../config/expect.js";
import type { Value } from "../../config/value.js";
import type { Field, Model, ValueField } from "../../schema/data-model.js";
import { valueFields } from "../../schema/data-model.js";
import type { Span } from "../../source/span.js";
import type { Context } from "../../table/context.js";
import type { ModelOperation } from "../../table/model-api.js";
import { OPERATIONS } from "../../table/model-api.js";
import type { OptionLayer } from "../../table/options.js";
import { MODEL_ROUTE_OPTIONS } from "../../table/options.js";
import { readOmitted } from "../client/omitted.js";

const MODEL_KEYS = ["path", "hidden", "readOnly", "writable", "set", "routes"] as const;

/** The fields of a list such as `hidden`, each with the place that names it. */
export type FieldList = Map<Field, Span>;

/** What the `models` section says of one model. */
export interface ModelConfig {
  /** The model's name in the config, if it is there. */
  span?: Span;
  options: OptionLayer & Entries<"path" | "routes">;
  operations: Partial<Record<ModelOperation, { span: Span; options: OptionLayer }>>;
  /** With the fields that the Prisma client omits. */
  hidden: FieldList;
  /** Those of `hidden` that the config itself does not list. */
  omitted: Set<Field>;
  readOnly: FieldList;
  writable: FieldList;
  set: Map<ValueField, Value>;
}

/** A config for every model of the schema, in the schema's order. */
export function readModelConfigs(
  section: Value | undefined,
  context: Context,
): Map<Model, ModelConfig> {
  const { schema, expect, findings } = context;
  const configs = new Map(
    schema.models.map((model) => [model, readModel(model, undefined, context)]),
  );
  const entries = expect.object(section)?.entries ?? [];
  expect.offer(section, "model", schema.models);
  const isFree = (name: string): boolean => !entries.some(({ key }) => key === name);
  for (const { key, keySpan, value } of entries) {
    const model = findings.resolve({
      name: key,
      span: keySpan,
      among: schema.models,
      kind: "model",
      code: "unknown-model",
      message: `The schema has no model "${key}".`,
      offer: () => schema.models.filter(({ name }) => name === key || isFree(name)),
    });
    if (model) configs.set(model, { span: keySpan, ...readModel(model, value, context) });
  }
  const omitted = readOmitted(context);
  for (const [model, config] of configs) {
    for (const field of model.fields) {
      const span = omitted.get(field);
      if (!span || config.hidden.has(field)) continue;
      config.hidden.set(field, span);
      config.omitted.add(field);
    }
  }
  return configs;
}

function readModel(model: Model, value: Value | undefined, context: Context): ModelConfig {
  const { expect } = context;
  const entries = expect.entries(
    value,
    [...MODEL_KEYS, ...OPERATIONS, ...MODEL_ROUTE_OPTIONS],
    "a model",
  );
  const operations: ModelConfig["operations"] = {};
  for (const name of OPERATIONS) {
    const entry = entries[name];
    if (!entry) continue;
    const options = expect.entries(entry.value, MODEL_ROUTE_OPTIONS, "an operation");
    operations[name] = { span: entry.keySpan, options };
  }
  return {
    options: entries,
    operations,
    hidden: readFieldList(model, entries.hidden?.value, context),
    omitted: new Set(),
    readOnly: readFieldList(model, entries.readOnly?.value, context),
    writable: readFieldList(model, entries.writable?.value, context),
    set: readSet(model, entries.set?.value, context),
  };
}

export function resolveField<T extends Field>(
  model: Model,
  among: readonly T[],
  name: string,
  span: Span,
  { findings }: Context,
  offer?: () => readonly T[],
): T | undefined {
  const message = `${model.name} has no field "${name}".`;
  return findings.resolve({
    name,
    span,
    among,
    kind: "field",
    code: "unknown-field",
    message,
    offer,
  });
}

function readFieldList(model: Model, value: Value | undefined, context: Context): FieldList {
  const list: FieldList = new Map();
  context.expect.offer(value, "field", model.fields);
  for (const name of context.expect.strings(value) ?? []) {
    const span = contentSpan(name);
    const field = resolveField(model, model.fields, name.value, span, context, () =>
      notListed(model.fields, value, name),
    );
    if (field) list.set(field, span);
  }
  return list;
}

function readSet(model: Model, value: Value | undefined, context: Context): ModelConfig["set"] {
  const set: ModelConfig["set"] = new Map();
  if (value) context.expect.offer(value, "field", valueFields(model));
  for (const entry of context.expect.object(value)?.entries ?? []) {
    const field = resolveField(model, valueFields(model), entry.key, entry.keySpan, context);
    if (field) set.set(field, entry.value);
  }
  return set;
}
