import type { Field, Model, RelationField } from "../../schema/data-model.js";
import { relationFields, valueFields } from "../../schema/data-model.js";
import { isIgnored } from "../../schema/ignored.js";
import type { Context } from "../../table/context.js";
import type { ModelApi } from "../../table/model-api.js";
import type { ModelConfig } from "./model-config.js";

type Configs = ReadonlyMap<Model, ModelConfig>;

/** What clients may see and write of a model. `isDisabled` tells of the models at the far ends. */
export function exposure(
  model: Model,
  configs: Configs,
  isDisabled: (model: Model) => boolean,
  context: Context,
): Pick<ModelApi, "hidden" | "writable" | "links" | "opened"> {
  const config = configs.get(model);
  if (config) checkLists(model, config, context);
  const isHidden = (owner: Model, field: Field): boolean =>
    field === context.auth?.password || (configs.get(owner)?.hidden.has(field) ?? false);

  // A many-to-many relation is one table, so what is said of one end holds for the other.
  const farEndIs = (
    list: "hidden" | "readOnly",
    { isManyToMany, opposite, target }: RelationField,
  ): boolean => isManyToMany && !!opposite && !!configs.get(target)?.[list].has(opposite);
  // Either end of a relation would give away a hidden key that it is made of.
  const showsHiddenKey = (owner: Model, { from, to, target }: RelationField): boolean =>
    from.some((field) => isHidden(owner, field)) || to.some((field) => isHidden(target, field));
  const isHiddenRelation = (relation: RelationField): boolean =>
    isIgnored(relation) ||
    isDisabled(relation.target) ||
    farEndIs("hidden", relation) ||
    showsHiddenKey(model, relation) ||
    (relation.opposite !== undefined && showsHiddenKey(relation.target, relation.opposite));
  const hidden = model.fields.filter(
    (field) => isHidden(model, field) || (field.kind === "relation" && isHiddenRelation(field)),
  );

  const relations = relationFields(model);
  const locked = new Set<Field>([
    ...(config?.readOnly.keys() ?? []),
    ...(config?.set.keys() ?? []),
    ...relations.filter(
      (relation) => farEndIs("readOnly", relation) && !config?.writable.has(relation),
    ),
    ...(context.auth?.tokenVersion ? [context.auth.tokenVersion] : []),
    // MongoDB keeps a many-to-many relation in lists of ids, which only links may change.
    ...relations.flatMap((relation) =>
      relation.isManyToMany || config?.readOnly.has(relation) ? relation.from : [],
    ),
  ]);
  const opened = new Set([...(config?.writable.keys() ?? [])].map((field) => field.name));
  return {
    hidden: new Set(hidden.map((field) => field.name)),
    opened,
    writable: valueFields(model).filter(
      (field) => !locked.has(field) && (opened.has(field.name) || !isFilledIn(field, model)),
    ),
    links: relations.filter(
      (relation) => relation.isManyToMany && !locked.has(relation) && !isDisabled(relation.target),
    ),
  };
}

/** Timestamps and generated ids are the database's business. */
function isFilledIn(field: Field, model: Model): boolean {
  if (field.kind === "relation") return false;
  const made = field.default?.kind === "function" ? field.default.name : undefined;
  // A key that is also a foreign key says which row this one belongs to.
  const isKey =
    !!model.key?.fields.includes(field) &&
    !relationFields(model).some(({ from }) => from.includes(field));
  return field.isUpdatedAt || made === "now" || (made !== undefined && isKey);
}

function checkLists(model: Model, config: ModelConfig, { findings, auth }: Context): void {
  for (const [field, span] of config.hidden) {
    if (model.key?.fields.some((key) => key === field)) {
      findings.error(
        "bad-value",
        span,
        `"${field.name}" is the key of ${model.name}, so its URLs show it.`,
        {
          hint: "Take it out of hidden. To keep the whole model private, set disabled: true.",
        },
      );
    }
  }
  for (const [field, span] of config.writable) {
    const reason = whyNotWritable(field, config, field === auth?.tokenVersion);
    if (reason) {
      findings.error("bad-value", span, `"${field.name}" cannot be writable: ${reason}.`, {
        hint: "Take it out of writable.",
      });
    }
  }
}

function whyNotWritable(
  field: Field,
  config: ModelConfig,
  isTokenVersion: boolean,
): string | undefined {
  if (isTokenVersion) return "it is what ends old tokens";
  if (config.readOnly.has(field)) return "it is also listed under readOnly";
  if (field.kind !== "relation") return config.set.has(field) ? "set fills it in" : undefined;
  return field.isManyToMany ? undefined : "this relation is written through its foreign key";
}
