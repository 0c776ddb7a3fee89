import { contentSpan } from "../../config/expect.js";
import type { RelationField, UniqueKey, ValueField } from "../../schema/data-model.js";
import { relationFields, valueFields } from "../../schema/data-model.js";
import { IGNORED_HINT, isIgnored } from "../../schema/ignored.js";
import type { Span } from "../../source/span.js";
import { camelCase } from "../../source/words.js";
import type { Context } from "../../table/context.js";
import type { Collection, ModelApi, Parent } from "../../table/model-api.js";
import { isAlways } from "../../table/rule.js";
import type { ModelConfig } from "../models/model-config.js";
import { resolveField } from "../models/model-config.js";
import type { Resource } from "./read-resources.js";

/** The relation that ties a resource's rows to its parent's. */
export function relationToParent(
  { model, entries, span }: Resource,
  parent: Resource,
  { findings, expect }: Context,
): RelationField | undefined {
  const among = relationFields(model).filter(
    (relation) => relation.target === parent.model && !relation.isList && relation.from.length > 0,
  );
  const via = expect.string(entries.via?.value);
  if (via) {
    return findings.resolve({
      name: via.value,
      span: contentSpan(via),
      among,
      kind: "relation",
      code: "unknown-field",
      message: `${model.name} has no relation "${via.value}" with a foreign key to ${parent.model.name}.`,
    });
  }
  if (among.length === 1 || entries.via) return entries.via ? undefined : among[0];
  if (among.length === 0) {
    findings.error("bad-value", span, `${model.name} has no foreign key to ${parent.model.name}.`, {
      hint: "Nest a model under one that it points at. For many-to-many, nest an explicit join model.",
    });
  } else {
    findings.error(
      "bad-value",
      span,
      `${model.name} has several relations to ${parent.model.name}.`,
      {
        hint: `Say which: ${among.map(({ name }) => `via: "${name}"`).join(" or ")}.`,
      },
    );
  }
  return undefined;
}

interface Served {
  api: ModelApi;
  config: ModelConfig;
}

/** Only a parent whose key is all in the URL, and that has no conditions, needs no join. */
export function checkJoin(
  { collection, relation, row, filter }: Parent,
  span: Span,
  { findings }: Context,
): void {
  const isKeyInUrl =
    collection.params.length === relation.to.length &&
    collection.params.every(({ field }) => relation.to.includes(field));
  if (
    !isIgnored(relation) ||
    (isKeyInUrl && !collection.parent && isAlways(row) && isAlways(filter))
  )
    return;
  const message = `This needs the relation "${relation.name}", which Prisma's client lacks because of @ignore.`;
  findings.error("bad-value", span, message, { hint: IGNORED_HINT });
}

/** The path parameters that pick one row. Fields that the parent already gives need none. */
export function rowIdentity(
  resource: Resource,
  { api, config }: Served,
  fromParent: readonly ValueField[],
  context: Context,
): Pick<Collection, "params" | "unique"> {
  const ownPart = ({ fields }: UniqueKey): ValueField[] => {
    const rest = fields.filter((field) => !fromParent.includes(field));
    return rest.length > 0 ? rest : fields;
  };
  const unique = readWhere(resource, { api, config }, ownPart, context) ?? api.model.key;
  const fields = unique ? ownPart(unique) : [];
  const given = context.expect.string(resource.entries.param?.value);
  if (given && !/^[a-z_$][\w$]*$/i.test(given.value)) {
    context.expect.mismatch(given, 'a name such as "orgId"');
  } else if (given && fields.length !== 1) {
    context.findings.error(
      "bad-value",
      given.span,
      `${api.model.name} is not identified by one field.`,
      {
        hint: "Remove param, and each field of the key is a parameter; or pick a unique field with where.",
      },
    );
  }
  const single = given?.value ?? `${camelCase(api.model.name)}Id`;
  return {
    unique,
    params: fields.map((field) => ({ field, param: fields.length === 1 ? single : field.name })),
  };
}

function readWhere(
  { model, entries }: Resource,
  { api, config }: Served,
  ownPart: (unique: UniqueKey) => ValueField[],
  context: Context,
): UniqueKey | undefined {
  const where = context.expect.string(entries.where?.value);
  if (!where) return undefined;
  const span = contentSpan(where);
  const name = where.value === "_id" ? (model.key?.name ?? "") : where.value;
  const uniqueOf = (field: ValueField): UniqueKey | undefined =>
    model.uniques.find((key) => ownPart(key).every((part) => part === field));
  const field = resolveField(model, valueFields(model), name, span, context, () =>
    valueFields(model).filter((other) => uniqueOf(other) && !api.hidden.has(other.name)),
  );
  if (!field) return undefined;
  const unique = uniqueOf(field);
  if (unique && !api.hidden.has(field.name)) return unique;
  if (unique && config.omitted.has(field)) {
    const message = `The Prisma client omits ${model.name}.${field.name}, so no answer gives it, but these URLs need it.`;
    context.findings.warn("bad-value", span, message, { hint: "Pick a visible field." });
    return unique;
  }
  const problem = unique ? "is hidden, and a URL would show it" : "is not unique";
  context.findings.error("bad-value", span, `${model.name}.${field.name} ${problem}.`, {
    hint: "Pick a visible field that is @unique, or @@unique together with the key of the parent.",
  });
  return undefined;
}
