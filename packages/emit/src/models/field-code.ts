import type { Provider, ScalarField, ValueField } from "@create-routes/core";
import { literal } from "../print/escape.js";
import type { Output } from "../print/output.js";
import { fromPackage } from "../print/output.js";
import type { SourceFile } from "../print/source-file.js";
import { narrowType } from "./field-types.js";
import { compositeExport } from "./symbols.js";

/** Writes the types of fields as lib columns and zod schemas, for one file. */
export class FieldCode {
  readonly #provider: Provider;

  constructor(
    readonly file: SourceFile,
    readonly output: Output,
  ) {
    this.#provider = output.table.schema.provider;
  }

  get z(): string {
    return this.file.use(fromPackage("zod", "z"));
  }

  get input(): string {
    return this.file.use(this.output.lib("http/input", "input", "namespace"));
  }

  get #column(): string {
    return this.file.use(this.output.lib("column", "column", "namespace"));
  }

  /** The field's entry in a model's `columns`. */
  column(field: ValueField): string {
    const item = this.#itemColumn(field);
    if (field.isList) return `${this.#column}.list(${item})`;
    return field.isOptional ? `${this.#column}.optional(${item})` : item;
  }

  /** The schema of a path parameter that holds the field. */
  param(field: ValueField): string {
    return `${this.input}.fromText(${this.#itemColumn(field)})`;
  }

  /** The schema of the field in a body, where it is present. */
  body(field: ValueField, isKey = false): string {
    const item = this.item(field, isKey);
    if (field.isList) return `${this.z}.array(${item})`;
    if (!field.isOptional) return item;
    if (field.kind !== "scalar" || field.type !== "Json" || this.#provider === "mongodb") {
      return `${item}.nullable()`;
    }
    return `${this.input}.jsonOr(${this.file.use(this.output.client("Prisma"))}.DbNull)`;
  }

  /** The schema of one value of the field. */
  item(field: ValueField, isKey = false): string {
    if (field.kind === "scalar") return this.#scalarSchema(field, isKey);
    if (field.kind === "enum")
      return `${this.z}.enum(${literal(field.enum.values.map(({ name }) => name))})`;
    return this.file.use(compositeExport(field.composite, "Input", this.output));
  }

  #itemColumn(field: ValueField): string {
    if (field.kind === "composite") {
      const columns = this.file.use(compositeExport(field.composite, "Columns", this.output));
      return `${this.#column}.composite(() => ${columns})`;
    }
    if (field.kind === "enum") {
      const stored = field.enum.values.map(({ name, storedAs }) => ({
        name,
        text: storedAs ?? name,
      }));
      // Where an enum is plain text, it sorts as text.
      if (this.#provider === "sqlite" || this.#provider === "mongodb") {
        stored.sort((a, b) => (a.text < b.text ? -1 : 1));
      }
      return `${this.#column}.oneOf(${stored.map(({ name }) => literal(name)).join(", ")})`;
    }
    const type = narrowType(field, this.#provider);
    const args = type.name === "integer" ? `(${type.min}, ${type.max})` : "";
    return `${this.#column}.${type.name}${args}`;
  }

  #scalarSchema(field: ScalarField, isKey: boolean): string {
    const type = narrowType(field, this.#provider);
    switch (type.name) {
      case "text": {
        const text = `${this.input}.${type.maxLength ? `varChar(${type.maxLength})` : "text"}`;
        return isKey ? `${this.input}.segment(${text})` : text;
      }
      case "plainJson":
        return `${this.input}.json`;
      case "xml":
      case "opaqueText":
        return `${this.input}.text`;
      case "int":
        return `${this.z}.int32()`;
      case "integer":
        return `${this.z}.int().min(${type.min}).max(${type.max})`;
      case "float":
        return `${this.z}.number()`;
      case "boolean":
        return `${this.z}.boolean()`;
      case "decimal":
        return `${this.input}.${type.precision ? `fixedDecimal(${type.precision}, ${type.scale})` : "decimal"}`;
      case "dateTime":
      case "fineDateTime":
        return `${this.input}.${this.#provider === "mysql" ? "mysqlDateTime" : "dateTime"}`;
      case "fineTime":
      case "zonedTime":
        return `${this.input}.time`;
      default:
        return `${this.input}.${type.name}`;
    }
  }
}

/** Whether a create may leave the field out. */
export function isOptionalOnCreate(field: ValueField): boolean {
  return field.isOptional || field.isList || field.isUpdatedAt || field.default !== undefined;
}
