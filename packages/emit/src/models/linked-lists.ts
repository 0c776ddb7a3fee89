import type { Model, RelationField } from "@create-routes/core";
import { linkTable } from "@create-routes/core";
import { literal, objectLiteral } from "../print/escape.js";
import type { Output } from "../print/output.js";
import type { SourceFile } from "../print/source-file.js";

/** A longer name is cut short by the database or by Prisma. */
const MAX_TABLE_NAME = 63;

/** The loader of a many-to-many relation, on the databases for which there is one. */
export function linkLoader(
  owner: Model,
  relation: RelationField,
  file: SourceFile,
  output: Output,
): string | undefined {
  const isServed = ["sqlite", "postgresql", "mysql"].includes(output.table.schema.provider);
  if (!relation.isManyToMany || !isServed) return undefined;
  const { name, schema, column } = linkTable(owner, relation);
  const keys = [owner, relation.target].flatMap((model) => rawKeyType(model) ?? []);
  const table = objectLiteral([
    ["name", literal(name)],
    ["schema", schema && literal(schema)],
    ["column", literal(column)],
    ["keys", literal(keys)],
  ]);
  const isReadable = keys.length === 2 && Buffer.byteLength(name) <= MAX_TABLE_NAME;
  const loader = file.use(output.lib("read/linked-lists", "linkedLists"));
  return `${loader}(() => ${file.use(output.prisma)}${isReadable ? `, ${table}` : ""})`;
}

/** Undefined for a key that only Prisma can be trusted to bind and to read, such as a date. */
function rawKeyType({ key }: Model): string | undefined {
  const [field] = key?.fields ?? [];
  if (field?.kind !== "scalar") return undefined;
  const native = field.nativeType?.name ?? "";
  if (native === "Uuid") return native;
  if (/^(Inet|Oid|Bit|VarBit|Year)$/.test(native)) return undefined;
  return ["Int", "BigInt", "String", "Bytes"].includes(field.type) ? field.type : undefined;
}
