import type { Span } from "../source/span.js";
import type { AdaptedFile } from "./adapt.js";
import type { BlockMember, SchemaBlock } from "./blocks.js";
import type {
  CompositeType,
  DataModel,
  Enum,
  FieldDefault,
  Model,
  Provider,
  ReferentialAction,
  RelationField,
  ScalarType,
  UniqueKey,
  ValueField,
} from "./data-model.js";
import { valueFields } from "./data-model.js";
import type { ParsedField, ParsedKey, ParsedModel, ParsedSchema } from "./prisma-parser.js";

/** What Prisma parsed, with the place where it is written. */
interface Placed<T> {
  parsed: T;
  file: string;
  block: SchemaBlock;
  members: Map<string, BlockMember>;
}

interface Described {
  name: string;
  documentation?: string;
}

/** Joins Prisma's model with the outline, and turns names into links. */
export function buildModel(
  schema: ParsedSchema,
  files: readonly AdaptedFile[],
  provider: Provider,
): Pick<DataModel, "models" | "enums" | "composites"> {
  const placedModels = place(schema.models, files);
  const placedTypes = place(schema.types, files);
  const enums = byName(
    place(schema.enums, files).map((placed): Enum => ({
      ...declared(placed),
      values: placed.parsed.values.map((value) => ({
        ...declared(placed, value),
        storedAs: value.dbName ?? undefined,
      })),
    })),
  );
  const composites = byName(
    placedTypes.map((placed): CompositeType => ({ ...declared(placed), fields: [] })),
  );
  const valuesOf = (placed: Placed<ParsedModel>): ValueField[] =>
    placed.parsed.fields.flatMap((field) => valueField(placed, field, enums, composites) ?? []);

  for (const placed of placedTypes) {
    composites.get(placed.parsed.name)?.fields.push(...valuesOf(placed));
  }
  const models = byName(placedModels.flatMap((placed) => model(placed, valuesOf(placed)) ?? []));
  addRelations(placedModels, models, provider);
  return {
    models: [...models.values()],
    enums: [...enums.values()],
    composites: [...composites.values()],
  };
}

function byName<T extends { name: string }>(items: readonly T[]): Map<string, T> {
  return new Map(items.map((item) => [item.name, item]));
}

/** In the order of the source, where Prisma puts views last. */
function place<T extends Described>(items: T[], files: readonly AdaptedFile[]): Placed<T>[] {
  const named = byName(items);
  return files.flatMap(({ path, blocks }) =>
    blocks.flatMap((block) => {
      const isSetting = block.keyword === "generator" || block.keyword === "datasource";
      const parsed = isSetting ? undefined : named.get(block.name);
      return parsed ? [{ parsed, file: path, block, members: byName(block.members) }] : [];
    }),
  );
}

/** The name, place and comment of a block, or of one of its members. */
function declared(placed: Placed<Described>, member?: Described): Described & { span: Span } {
  const { name, documentation } = member ?? placed.parsed;
  const start = (member && placed.members.get(name)?.start) ?? placed.block.nameStart;
  return {
    name,
    span: { file: placed.file, start, end: start + name.length },
    documentation: documentation?.replaceAll("\r", ""),
  };
}

function fieldBase(
  placed: Placed<ParsedModel>,
  field: ParsedField,
): Pick<ValueField, "name" | "span" | "documentation" | "isList" | "isOptional" | "detail"> {
  const { isList } = field;
  const isOptional = !isList && !field.isRequired;
  const detail = `${field.type}${isList ? "[]" : ""}${isOptional ? "?" : ""}`;
  return { ...declared(placed, field), isList, isOptional, detail };
}

function valueField(
  placed: Placed<ParsedModel>,
  field: ParsedField,
  enums: Map<string, Enum>,
  composites: Map<string, CompositeType>,
): ValueField | undefined {
  if (field.relationName !== undefined) return undefined;
  const stored = {
    ...fieldBase(placed, field),
    default: fieldDefault(field.default),
    isUpdatedAt: field.isUpdatedAt ?? false,
    storedAs: field.dbName ?? undefined,
    nativeType: field.nativeType
      ? { name: field.nativeType[0], args: field.nativeType[1] }
      : undefined,
  };
  if (field.kind === "scalar") return { ...stored, kind: "scalar", type: field.type as ScalarType };
  const values = enums.get(field.type);
  if (values) return { ...stored, kind: "enum", enum: values };
  const composite = composites.get(field.type);
  return composite && { ...stored, kind: "composite", composite };
}

function fieldDefault(value: ParsedField["default"]): FieldDefault | undefined {
  if (value === undefined) return undefined;
  if (typeof value !== "object" || Array.isArray(value)) return { kind: "value", value };
  const [sql] = value.name === "dbgenerated" ? (value.args ?? []) : [];
  return {
    kind: "function",
    name: value.name,
    ...(typeof sql === "string" && { expression: sql }),
  };
}

/** Undefined for a table whose every key is ignored: the client cannot tell its rows apart. */
function model(placed: Placed<ParsedModel>, fields: ValueField[]): Model | undefined {
  const isView = placed.block.keyword === "view";
  const all = uniqueKeys(placed.parsed, byName(fields));
  const key = all.find((unique) => unique.fields.every((field) => !field.isOptional));
  if (!key && !isView) return undefined;
  return {
    ...declared(placed),
    isView,
    schema: placed.parsed.schema ?? undefined,
    fields,
    key,
    uniques: key ? [key, ...all.filter((unique) => unique !== key)] : all,
    isCreatable: !isView && !placed.block.members.some(blocksCreate),
  };
}

function blocksCreate({ code }: BlockMember): boolean {
  return /^Unsupported\s*\([^)]*\)(?!\s*[?[])/.test(code) && !/@default\b/.test(code);
}

/** The primary key first. A key over a field that the client does not have is of no use. */
function uniqueKeys(parsed: ParsedModel, values: Map<string, ValueField>): UniqueKey[] {
  const single = ({ name }: ParsedField): ParsedKey => ({ name, fields: [name] });
  const keys = [
    ...parsed.fields.filter((field) => field.isId).map(single),
    ...(parsed.primaryKey ? [parsed.primaryKey] : []),
    ...parsed.fields.filter((field) => field.isUnique).map(single),
    ...parsed.uniqueIndexes,
  ].flatMap((key) => {
    const fields = pick(key.fields, values);
    const name = (key.fields.length > 1 ? key.name : null) ?? key.fields.join("_");
    return fields.length > 0 ? [{ name, fields }] : [];
  });
  return [...byName(keys).values()];
}

/** All of the named fields, or none. */
function pick(names: readonly string[], values: Map<string, ValueField>): ValueField[] {
  const fields = names.flatMap((name) => values.get(name) ?? []);
  return fields.length === names.length ? fields : [];
}

function addRelations(
  placedModels: Placed<ParsedModel>[],
  models: Map<string, Model>,
  provider: Provider,
): void {
  const values = new Map([...models.values()].map((item) => [item, byName(valueFields(item))]));
  const firstSides = new Map<string, RelationField>();

  for (const placed of placedModels) {
    const owner = models.get(placed.parsed.name);
    const own = owner && values.get(owner);
    if (!owner || !own) continue;
    owner.fields = placed.parsed.fields.flatMap((field): Model["fields"] => {
      const value = own.get(field.name);
      if (value) return [value];
      const target = models.get(field.type);
      const theirs = target && values.get(target);
      if (!target || !theirs) return [];

      const from = pick(field.relationFromFields ?? [], own);
      const to = pick(field.relationToFields ?? [], theirs);
      const relation: RelationField = {
        ...fieldBase(placed, field),
        kind: "relation",
        target,
        relationName: field.relationName ?? "",
        ...(from.length === to.length ? { from, to } : { from: [], to: [] }),
        onDelete: onDelete(field, from, provider),
        isManyToMany: false,
      };
      const id = [...[owner.name, target.name].sort(), field.relationName].join(" ");
      const opposite = firstSides.get(id);
      if (opposite) {
        relation.opposite = opposite;
        opposite.opposite = relation;
        relation.isManyToMany = opposite.isManyToMany = relation.isList && opposite.isList;
      } else firstSides.set(id, relation);
      return [relation];
    });
  }
}

function onDelete(
  field: ParsedField,
  from: ValueField[],
  provider: Provider,
): ReferentialAction | undefined {
  if (!field.relationFromFields?.length) return undefined;
  if (field.relationOnDelete) return field.relationOnDelete;
  if (!field.isRequired && from.every((key) => key.isOptional)) return "SetNull";
  return provider === "sqlserver" ? "NoAction" : "Restrict";
}
