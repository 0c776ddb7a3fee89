import type { Field } from "@create-routes/core";
import type { Property } from "../print/escape.js";
import { objectLiteral } from "../print/escape.js";
import type { Output } from "../print/output.js";
import type { SourceFile } from "../print/source-file.js";

interface Owner {
  fields: readonly Field[];
}

/** Fields such as `constructor` and `valueOf`, which every object seems to have. */
function inheritedNames({ fields }: Owner): string[] {
  return fields.map(({ name }) => name).filter((name) => name in Object.prototype);
}

/** The schema of a body with these fields, made to overlook what objects inherit if need be. */
export function ownFields(schema: string, owner: Owner, file: SourceFile, output: Output): string {
  if (inheritedNames(owner).length === 0) return schema;
  return `${file.use(output.lib("http/own-fields", "ownFields"))}(${schema})`;
}

/** A Prisma `select`. TypeScript would take an inherited method for the choice of such a field. */
export function selectLiteral(owner: Owner, chosen: readonly Property[]): string {
  const names = chosen.map((property) => (typeof property === "object" ? property[0] : undefined));
  const others = inheritedNames(owner).filter((name) => !names.includes(name));
  return objectLiteral([...chosen, ...others.map((name): Property => [name, "false"])]);
}
