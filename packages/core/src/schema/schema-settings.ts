import { folderOf, resolvePath } from "../source/paths.js";
import type { AdaptedFile } from "./adapt.js";
import { stringProperty } from "./blocks.js";
import type { ClientLocation, DataModel, Provider } from "./data-model.js";

export type SchemaSettings = Pick<DataModel, "provider" | "emulatesRelations" | "client">;

const CLIENT_ENTRIES = new Map([
  ["prisma-client", "client"],
  ["prisma-client-js", "index"],
]);

/** What the `datasource` and `generator` blocks of a valid schema say. Undefined without the first. */
export function readSchemaSettings(files: readonly AdaptedFile[]): SchemaSettings | undefined {
  for (const { text, blocks } of files) {
    const block = blocks.find(({ keyword }) => keyword === "datasource");
    if (!block) continue;
    const written = stringProperty(text, block, "provider");
    const provider = (written === "postgres" ? "postgresql" : written) as Provider;
    const mode =
      stringProperty(text, block, "relationMode") ??
      stringProperty(text, block, "referentialIntegrity");
    const emulatesRelations = provider === "mongodb" || mode === "prisma";
    return { provider, emulatesRelations, client: clientLocation(files) };
  }
  return undefined;
}

function clientLocation(files: readonly AdaptedFile[]): ClientLocation {
  for (const { path, text, blocks } of files) {
    for (const block of blocks.filter(({ keyword }) => keyword === "generator")) {
      const entry = CLIENT_ENTRIES.get(stringProperty(text, block, "provider") ?? "");
      const output = stringProperty(text, block, "output");
      if (entry === undefined || output === undefined) continue;
      const installed = /(?:^|\/)node_modules\/(.+?)\/?$/.exec(output)?.[1];
      if (installed === undefined) {
        return { kind: "file", path: `${resolvePath(folderOf(path), output)}/${entry}` };
      }
      // `@prisma/client` passes on what is generated into `.prisma/client`.
      if (!installed.startsWith(".")) return { kind: "package", name: installed };
    }
  }
  return { kind: "package", name: "@prisma/client" };
}
