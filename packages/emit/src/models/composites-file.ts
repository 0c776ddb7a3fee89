import type { CompositeType, ValueField } from "@create-routes/core";
import { objectLiteral, propertyKey } from "../print/escape.js";
import type { Output } from "../print/output.js";
import { FieldCode, isOptionalOnCreate } from "./field-code.js";
import { ownFields } from "./inherited-names.js";
import { compositeExport } from "./symbols.js";

/** The columns and the schema of each MongoDB composite type. */
export function emitComposites(output: Output): void {
  const { composites } = output.table.schema;
  if (composites.length === 0) return;
  const file = output.file("composites");
  const names = (type: CompositeType): [string, string] => [
    compositeExport(type, "Columns", output).name,
    compositeExport(type, "Input", output).name,
  ];
  file.declare(...composites.flatMap(names));
  const code = new FieldCode(file, output);
  const schema = (field: ValueField): string =>
    `${code.body(field)}${isOptionalOnCreate(field) ? ".optional()" : ""}`;

  for (const type of composites) {
    const [columnsName, inputName] = names(type);
    const columns = objectLiteral(type.fields.map((field) => [field.name, code.column(field)]));
    // A getter lets types refer to each other, and to themselves, in any order.
    const shape = type.fields.map((field) =>
      field.kind === "composite"
        ? `get ${propertyKey(field.name)}() { return ${schema(field)}; }`
        : ([field.name, schema(field)] as const),
    );
    const strict = `${code.z}.strictObject(${objectLiteral(shape)})`;
    file.add(
      `export const ${columnsName}: Record<string, ${file.useType(output.lib("column", "Column"))}> = ${columns};`,
      `export const ${inputName} = ${ownFields(strict, type, file, output)};`,
    );
  }
}
