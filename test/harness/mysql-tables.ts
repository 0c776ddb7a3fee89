import type { DataModel, Model, RelationField, ValueField } from "@create-routes/core";
import { linkTable, relationFields, valueFields } from "@create-routes/core";

// Prisma has no schema engine for MySQL that comes without a download, so this makes the tables
// that it would, for as much of the schema language as tests use.

const TYPES = {
  String: "VARCHAR(191)",
  Boolean: "BOOLEAN",
  Int: "INTEGER",
  BigInt: "BIGINT",
  Float: "DOUBLE",
  Decimal: "DECIMAL(65, 30)",
  DateTime: "DATETIME(3)",
  Json: "JSON",
  Bytes: "LONGBLOB",
};
const OPTIONS = "DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_unicode_ci";

const quote = (name: string) => `\`${name}\``;
const stored = (item: { name: string; storedAs?: string }) => item.storedAs ?? item.name;
const columns = (fields: ValueField[]) => fields.map(stored).map(quote).join(", ");
const literal = (value: unknown) =>
  typeof value === "string" ? `'${value.replace(/['\\]/g, "\\$&")}'` : String(value);

function typeOf(field: ValueField) {
  if (field.kind === "enum") return `ENUM(${field.enum.values.map(stored).map(literal)})`;
  if (field.kind === "composite") throw new Error("MySQL has no composite types.");
  if (!field.nativeType) return TYPES[field.type];
  const { name, args } = field.nativeType;
  return name.replace(/^Unsigned(.*)/, "$1 UNSIGNED") + (args.length > 0 ? `(${args})` : "");
}

function defaultOf(field: ValueField) {
  const given = field.default;
  if (given?.kind === "value") {
    const choice = field.kind === "enum" && field.enum.values.find((v) => v.name === given.value);
    return `DEFAULT ${literal(choice ? stored(choice) : given.value)}`;
  }
  if (given?.name === "autoincrement") return "AUTO_INCREMENT";
  if (given?.expression) return `DEFAULT ${given.expression}`;
  return given?.name === "now" ? "DEFAULT CURRENT_TIMESTAMP(3)" : "";
}

function table(model: Model) {
  const definitions = valueFields(model).map(
    (field) =>
      `${columns([field])} ${typeOf(field)} ${field.isOptional ? "" : "NOT"} NULL ${defaultOf(field)}`,
  );
  const keys = model.uniques.map(({ fields }, index) => {
    const name = quote([model.name, ...fields.map(stored), "key"].join("_"));
    return `${index === 0 ? "PRIMARY KEY" : `UNIQUE INDEX ${name}`} (${columns(fields)})`;
  });
  return `CREATE TABLE ${quote(model.name)} (${[...definitions, ...keys]}) ${OPTIONS}`;
}

function foreignKey(model: Model, { from, to, target, onDelete = "Restrict" }: RelationField) {
  return `ALTER TABLE ${quote(model.name)} ADD FOREIGN KEY (${columns(from)})
    REFERENCES ${quote(target.name)} (${columns(to)})
    ON DELETE ${onDelete.replace(/\B[A-Z]/, " $&")} ON UPDATE CASCADE`;
}

function joinTable(name: string, a: Model, b: Model) {
  const side = (column: string, { name, key }: Model) =>
    `${column} ${typeOf(key!.fields[0]!)} NOT NULL, FOREIGN KEY (${column})
      REFERENCES ${quote(name)} (${columns(key!.fields)}) ON DELETE CASCADE ON UPDATE CASCADE`;
  return `CREATE TABLE ${quote(name)} (${side("A", a)}, ${side("B", b)}, UNIQUE (A, B)) ${OPTIONS}`;
}

/** The data model does not keep `@@map`, so tables take their names from the schema's text. */
function renames(schema: string) {
  const mapped = schema.matchAll(/^\s*model (\w+) \{(?:(?!^\s*\})[^])*?@@map\("(.+?)"\)/gm);
  return [...mapped].map(([, model, name]) => `RENAME TABLE ${quote(model!)} TO ${quote(name!)}`);
}

export function mysqlTables({ models, emulatesRelations }: DataModel, schema: string): string[] {
  const tables = models.filter((model) => !model.isView);
  const links = tables.flatMap((model) =>
    relationFields(model).flatMap((relation) => {
      const { isManyToMany, target, from } = relation;
      const { name, column } = linkTable(model, relation);
      if (isManyToMany) return column === "A" ? joinTable(name, model, target) : [];
      return from.length > 0 && !emulatesRelations ? foreignKey(model, relation) : [];
    }),
  );
  return [...tables.map(table), ...links, ...renames(schema)];
}
