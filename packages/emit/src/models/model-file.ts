import type {
  DataModel,
  ModelApi,
  Provider,
  RelationField,
  Rule,
  ValueField,
} from "@create-routes/core";
import {
  apiOf,
  cascadesToLinks,
  isAlways,
  pascalCase,
  relationFields,
  ruleKey,
  valueFields,
} from "@create-routes/core";
import { whereFunction } from "../policy/index.js";
import type { Property } from "../print/escape.js";
import { docComment, literal, memberList, objectLiteral } from "../print/escape.js";
import type { Output } from "../print/output.js";
import type { Export, SourceFile } from "../print/source-file.js";
import { FieldCode } from "./field-code.js";
import { narrowType } from "./field-types.js";
import { linkLoader } from "./linked-lists.js";
import { delegate, modelFile, modelTable, prismaType, queryType } from "./symbols.js";

export function visibleFields({ model, hidden }: ModelApi): ValueField[] {
  return valueFields(model).filter((field) => !hidden.has(field.name));
}

/** `query-settings.ts`: the config's `query`, and the facts about the database that queries need. */
export function emitQuerySettings(output: Output): Export {
  const { schema, settings } = output.table;
  const file = output.file("query-settings");
  file.declare("querySettings");
  const hasJsonNull =
    schema.provider !== "mongodb" &&
    schema.models.some((model) =>
      model.fields.some((field) => field.kind === "scalar" && field.type === "Json"),
    );
  const value = objectLiteral([
    ["provider", literal(schema.provider)],
    ...Object.entries(settings.query).map(([key, setting]): Property => [key, literal(setting)]),
    ["anyNull", hasJsonNull ? `${file.use(output.client("Prisma"))}.AnyNull` : undefined],
    ["emulatesRelations", schema.emulatesRelations ? "true" : undefined],
  ]);
  file.add(
    `export const querySettings: ${file.useType(output.lib("model", "QuerySettings"))} = ${value};`,
  );
  return output.generated("query-settings", "querySettings");
}

/** `<model>.model.ts`: what a query string may say about the model. */
export function emitModelFile(api: ModelApi, settings: Export, output: Output): void {
  const { model } = api;
  const { auth } = output.table;
  const file = output.file(modelFile(api, "model"));
  const [name, query] = [modelTable(api, output).name, queryType(api, output).name];
  file.declare(name, query);
  const code = new FieldCode(file, output);
  const fields = visibleFields(api);
  const searched = fields.filter((field) => isSearched(field, output)).map((field) => field.name);
  const uniques = model.uniques.map((key) =>
    objectLiteral(key.fields.map((field) => [field.name, literal(field.storedAs ?? field.name)])),
  );
  const compounds = model.uniques.filter((key) => key.fields.length > 1);
  const isLinkRuleOwn = ruleKey(api.linkRule) !== ruleKey(api.readRule);

  file.add(
    output.render("model", {
      name,
      comment: model.documentation && docComment(model.documentation),
      Model: file.useType(output.lib("model", "Model")),
      modelName: literal(model.name),
      settings: file.use(settings),
      key: literal(model.key?.fields.map((field) => field.name) ?? []),
      columns: fields.map((field) => memberList([[field.name, code.column(field)]])),
      relations: relationFields(model).map((relation) => {
        const target = modelTable(apiOf(relation.target, output.table), output);
        const loader = linkLoader(model, relation, file, output);
        return relationEntry(relation, api, file.use(target), loader, output.table.schema);
      }),
      search: searched.length > 0 && literal(searched),
      uniques: uniques.join(", "),
      compoundKeys: compounds.length > 0 && literal(compounds.map(({ name: key }) => key)),
      hasHooks: api.hooks.size > 0,
      password: auth?.model === model && auth.password && literal(auth.password.name),
      // No relation can lead to a model without a key.
      readable:
        model.key &&
        !isAlways(api.readRule) &&
        ruleFunction("mayRead", api.readRule, api, file, output),
      linkable:
        model.key && isLinkRuleOwn && ruleFunction("mayLinkTo", api.linkRule, api, file, output),
      isView: model.isView,
      delegate: delegate(file.use(output.prisma), api),
      query: !api.isDisabled && {
        name: query,
        Query: file.useType(output.lib("query/parse", "Query")),
        types: ["WhereInput", "Select", "OrderByWithRelationInput"]
          .map((suffix) => prismaType(api, suffix, file, output))
          .join(", "),
      },
    }),
  );
}

function ruleFunction(
  verb: string,
  rule: Rule,
  api: ModelApi,
  file: SourceFile,
  output: Output,
): string {
  const name = `${verb}${pascalCase(api.name)}`;
  const request = { file: modelFile(api, "policy"), name, model: api.model, rule };
  return file.use(whereFunction(output, { ...request, caller: "optional" }).export);
}

/** Ids are left out of a search, as nobody looks for a part of one. */
function isSearched(field: ValueField, output: Output): boolean {
  if (field.kind !== "scalar" || field.isList || /(id|Id|ID)s?$/.test(field.name)) return false;
  return narrowType(field, output.table.schema.provider).name === "text";
}

/** The fields that join a to-one relation, if the database may match them in another spelling. */
function looseKey(relation: RelationField, provider: Provider): string | undefined {
  const holder = relation.from.length > 0 ? relation : relation.opposite;
  if (relation.isList || !holder) return undefined;
  const isLoose = (field: ValueField): boolean =>
    field.kind === "scalar" &&
    field.type === "String" &&
    (provider === "mysql" ||
      provider === "sqlserver" ||
      /^(Citext|Char)$/.test(field.nativeType?.name ?? ""));
  if (![...holder.from, ...holder.to].some(isLoose)) return undefined;
  const [from, to] = [holder.from, holder.to].map((fields) => fields.map(({ name }) => name));
  return literal(holder === relation ? { here: from, there: to } : { here: to, there: from });
}

function relationEntry(
  relation: RelationField,
  api: ModelApi,
  target: string,
  loader: string | undefined,
  schema: DataModel,
): string {
  const flag = (value: boolean): string | undefined => (value ? "true" : undefined);
  const hasKey = !relation.isList && relation.from.length > 0;
  const names = (fields: ValueField[]): string | undefined =>
    hasKey ? literal(fields.map((field) => field.name)) : undefined;
  const isOneToMany = relation.isList && !relation.isManyToMany;
  const defaults = relation.from.flatMap((field): Property[] => {
    if (!hasKey || field.default?.kind !== "value") return [];
    const value = literal(field.default.value);
    const isBig = field.kind === "scalar" && field.type === "BigInt";
    return [[field.name, isBig ? `BigInt(${value})` : value]];
  });
  const opposite = literal(relation.opposite?.name ?? "");
  const onDelete = relation.opposite?.onDelete;
  const entry = objectLiteral([
    ["model", `() => ${target}`],
    ["isList", flag(relation.isList)],
    ["isOptional", flag(relation.isOptional)],
    ["isHidden", flag(api.hidden.has(relation.name))],
    ["from", names(relation.from)],
    ["to", names(relation.to)],
    ["defaults", defaults.length > 0 ? objectLiteral(defaults) : undefined],
    ["via", isOneToMany ? opposite : undefined],
    ["opposite", relation.isManyToMany ? opposite : undefined],
    ["loadLinked", loader],
    ["isReadOnly", flag(relation.isManyToMany && !api.links.includes(relation))],
    ["cascadesToLinks", cascadesToLinks(relation, schema) ? opposite : undefined],
    ["loose", looseKey(relation, schema.provider)],
    [
      "restricts",
      flag(!relation.isManyToMany && (onDelete === "Restrict" || onDelete === "NoAction")),
    ],
  ]);
  return memberList([[relation.name, entry]]);
}
