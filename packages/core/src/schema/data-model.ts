import type { Span } from "../source/span.js";

export type Provider = "sqlite" | "postgresql" | "cockroachdb" | "mysql" | "sqlserver" | "mongodb";

export type ScalarType =
  | "String"
  | "Boolean"
  | "Int"
  | "BigInt"
  | "Float"
  | "Decimal"
  | "DateTime"
  | "Json"
  | "Bytes";

interface Declared {
  name: string;
  /** The characters of the name in its `.prisma` file. */
  span: Span;
  /** The `///` comment. */
  documentation?: string;
}

interface FieldBase extends Declared {
  isList: boolean;
  /** Marked `?`. A list never is. */
  isOptional: boolean;
  /** The type as written, such as `String?` or `Post[]`. */
  detail: string;
}

export type FieldDefault =
  /** `now()`, `uuid()`, `autoincrement()`, `dbgenerated(…)` and their like. */
  | { kind: "function"; name: string; /** The SQL of `dbgenerated`. */ expression?: string }
  | { kind: "value"; value: string | number | boolean | (string | number | boolean)[] };

interface StoredField extends FieldBase {
  default?: FieldDefault;
  isUpdatedAt: boolean;
  /** From `@map`. */
  storedAs?: string;
  /** `@db.VarChar(80)` is `{ name: "VarChar", args: ["80"] }`. */
  nativeType?: { name: string; args: string[] };
}

export interface ScalarField extends StoredField {
  kind: "scalar";
  type: ScalarType;
}

export interface EnumField extends StoredField {
  kind: "enum";
  enum: Enum;
}

/** A field of a MongoDB composite type. */
export interface CompositeField extends StoredField {
  kind: "composite";
  composite: CompositeType;
}

/** A field that holds a value, as against a relation. */
export type ValueField = ScalarField | EnumField | CompositeField;

export type ReferentialAction = "Cascade" | "Restrict" | "NoAction" | "SetNull" | "SetDefault";

export interface RelationField extends FieldBase {
  kind: "relation";
  target: Model;
  /** From `@relation`, or else the one that Prisma makes up. */
  relationName: string;
  /** The foreign key, when it is on this side. Otherwise empty. */
  from: ValueField[];
  /** The fields of `target` that `from` points at, in the same order. */
  to: ValueField[];
  /** On the side that holds the foreign key, with Prisma's default filled in. */
  onDelete?: ReferentialAction;
  /** The other side, unless that is `@ignore`d. */
  opposite?: RelationField;
  /** Both sides are lists. */
  isManyToMany: boolean;
}

export type Field = ValueField | RelationField;

export interface UniqueKey {
  /** Its property in Prisma's `WhereUniqueInput`: the field's name, `a_b`, or the given `name`. */
  name: string;
  fields: ValueField[];
}

export interface Model extends Declared {
  isView: boolean;
  /** From `@@schema`. */
  schema?: string;
  /** In schema order, without `Unsupported` and `@ignore`d fields. */
  fields: Field[];
  /** The `@id` or `@@id`, else the first required unique. Only a view can lack one. */
  key?: UniqueKey;
  /** Every unique, the key first. */
  uniques: UniqueKey[];
  /** False for a view, and when Prisma has no `create` because of a required `Unsupported` field. */
  isCreatable: boolean;
}

export interface Enum extends Declared {
  values: (Declared & { /** From `@map`. */ storedAs?: string })[];
}

export interface CompositeType extends Declared {
  fields: ValueField[];
}

/** Where the app imports `Prisma` and the row types from. */
export type ClientLocation =
  | { kind: "package"; name: string }
  /** Absolute and without extension, such as `/app/src/generated/prisma/client`. */
  | { kind: "file"; path: string };

export interface DataModel {
  provider: Provider;
  /** `relationMode = "prisma"`, or MongoDB: the database does not check foreign keys. */
  emulatesRelations: boolean;
  client: ClientLocation;
  /** In schema order, files sorted by path. `@@ignore`d models are left out. */
  models: Model[];
  enums: Enum[];
  composites: CompositeType[];
}

export function valueFields(model: Model): ValueField[] {
  return model.fields.filter((field) => field.kind !== "relation");
}

export function relationFields(model: Model): RelationField[] {
  return model.fields.filter((field) => field.kind === "relation");
}

/** Whether the database keeps a time more finely than the milliseconds of a `Date`. */
export function isFineDateTime({ nativeType }: ScalarField, provider: Provider): boolean {
  const digits = Number(nativeType?.args[0] ?? (provider === "mysql" ? 0 : 6));
  return /^(Time|DateTime)/.test(nativeType?.name ?? "") && digits > 3;
}
