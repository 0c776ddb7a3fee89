import type { StringValue } from "../../config/value.js";
import { implies } from "../../policy/implies.js";
import type { Field, Model } from "../../schema/data-model.js";
import type { Span } from "../../source/span.js";
import type { Context } from "../../table/context.js";
import type { ModelApi, ModelTarget } from "../../table/model-api.js";
import type { Route } from "../../table/route.js";
import { allOf, ALWAYS, LOGGED_IN } from "../../table/rule.js";
import { noteUse } from "../options/idle-options.js";
import { resolveField } from "./model-config.js";

// The limits that a request's own `fields` and `sort` have.
const MAX_DEPTH = 4;
const MAX_INCLUDES = 20;
const MAX_SORT_FIELDS = 10;

const EXAMPLES = { select: '"id,title"', sort: '"-createdAt,id"' };

type Apis = ReadonlyMap<Model, ModelApi>;

/** One of the comma-separated items, as the fields on its path. */
interface Item {
  span: Span;
  isRemoved: boolean;
  path: Field[];
}

/** A route's `select` and `sort`, checked so that they cannot make its requests fail. */
export function queryDefaults(
  route: Route<ModelTarget>,
  apis: Apis,
  context: Context,
): ModelTarget["defaults"] {
  const { access, target } = route;
  const isList = target.operation === "findMany";
  for (const { keySpan } of access.layers.flatMap((layer) => layer.sort ?? [])) {
    noteUse({ span: keySpan, need: "is a list", isMet: isList }, context.findings);
  }
  const [select, sort] = (["select", "sort"] as const).map((option) => {
    const entry = access.layers.findLast((layer) => layer[option])?.[option];
    return context.expect.string(entry?.value, `one string such as ${EXAMPLES[option]}`);
  });
  if (!select && !sort) return undefined;
  if (select) checkSelect(select, readItems(select, target.api, apis, context), context);
  if (sort && isList)
    checkSort(sort, readItems(sort, target.api, apis, context), route, apis, context);
  const compact = (text?: StringValue): string | undefined =>
    text?.value.replace(/\s/g, "") || undefined;
  return { fields: compact(select), sort: isList ? compact(sort) : undefined };
}

function readItems(text: StringValue, start: ModelApi, apis: Apis, context: Context): Item[] {
  const parts = [...text.value.matchAll(/(?<=^|,)\s*([-+]?)([^,]*?)\s*(?=,|$)/dg)];
  return parts.flatMap(({ 1: sign, 2: dotted = "", indices }): Item[] => {
    const [from = 0, to = 0] = indices?.[2] ?? [];
    if (dotted === "" && sign === "") {
      const candidates = start.model.fields.filter(({ name }) => !start.hidden.has(name));
      context.findings.slots.push({
        span: text.spanOf(from, to),
        candidates: () =>
          candidates.map(({ name, span, detail }) => ({ kind: "field", name, span, detail })),
      });
      return [];
    }
    const [, ordered, order] = /^(\S+)[\s:]+(asc|desc)$/i.exec(dotted) ?? [];
    if (order) {
      const hint = `Write "${/desc/i.test(order) ? "-" : ""}${ordered}".`;
      const message = "A descending order is a minus before the field.";
      context.findings.error("bad-value", text.spanOf(from, to), message, { hint });
      return [];
    }
    const path: Field[] = [];
    let [api, at] = [start as ModelApi | undefined, from];
    for (const name of dotted.split(".")) {
      const span = text.spanOf(at, at + name.length);
      at += name.length + 1;
      if (!api) return refuse(span, `${path.at(-1)?.name} is not a relation.`, context);
      const { model, hidden } = api;
      const visible = (): Field[] => model.fields.filter((field) => !hidden.has(field.name));
      const field = resolveField(model, model.fields, name, span, context, visible);
      if (!field) return [];
      if (hidden.has(name)) return refuse(span, `${model.name}.${name} is hidden.`, context);
      if (field.kind === "relation" && path.length === MAX_DEPTH) {
        return refuse(span, `Relations may be followed ${MAX_DEPTH} levels deep at most.`, context);
      }
      path.push(field);
      api = field.kind === "relation" ? apis.get(field.target) : undefined;
    }
    return [{ span: text.spanOf(from, to), isRemoved: sign === "-", path }];
  });
}

function refuse(span: Span, message: string, { findings }: Context): [] {
  findings.error("bad-value", span, message, { hint: "Take it out, or name another field." });
  return [];
}

function checkSelect(text: StringValue, items: Item[], context: Context): void {
  const included = items.flatMap(({ path, isRemoved }) =>
    (isRemoved ? path.slice(0, -1) : path).flatMap((field, at) =>
      field.kind === "relation"
        ? path
            .slice(0, at + 1)
            .map(({ name }) => name)
            .join(".")
        : [],
    ),
  );
  if (new Set(included).size > MAX_INCLUDES) {
    refuse(text.span, `A route may include ${MAX_INCLUDES} relations at most.`, context);
  }
}

function checkSort(
  text: StringValue,
  items: Item[],
  route: Route<ModelTarget>,
  apis: Apis,
  context: Context,
): void {
  if (items.length > MAX_SORT_FIELDS) {
    refuse(text.span, `A list may be sorted by ${MAX_SORT_FIELDS} fields at most.`, context);
  }
  const { login, caller } = route.access;
  const gate = allOf([login === "required" ? LOGGED_IN : ALWAYS, caller]);
  for (const { span, path } of items) {
    const last = path.at(-1);
    const unfit =
      path.find((field) => field.isList) ?? (last && !isSortable(last) ? last : undefined);
    const guarded = path.find(
      (field) =>
        field.kind === "relation" && !implies(gate, apis.get(field.target)?.readRule ?? ALWAYS),
    );
    if (unfit) refuse(span, `A list cannot be sorted by ${unfit.name} (${unfit.detail}).`, context);
    else if (guarded) {
      refuse(
        span,
        `Not every caller may read all of ${guarded.name}, so the order would tell of it.`,
        context,
      );
    }
  }
}

function isSortable(field: Field): boolean {
  if (field.kind !== "scalar") return field.kind === "enum";
  return field.type !== "Json" && field.nativeType?.name !== "Xml";
}
