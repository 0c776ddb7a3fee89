import type { Collection, ModelApi } from "@create-routes/core";
import { pascalCase, valueFields } from "@create-routes/core";
import { identifier, literal } from "../escape.js";
import type { Output } from "../output.js";
import { interceptorsModule } from "../router/interceptors.js";
import { SourceFile } from "../source-file.js";
import { render } from "../template.js";
import { extraBodyType } from "./custom-input.js";
import type { ModelRoute } from "./handler-scope.js";
import type { SchemaName } from "./symbols.js";
import { modelFile, prismaType, queryType, schemaType } from "./symbols.js";

/** The types of a model's interceptors, and the stub in which the user writes them. */
export function emitInterceptorTypes(
  api: ModelApi,
  routes: readonly ModelRoute[],
  collections: ReadonlyMap<Collection, ReadonlySet<SchemaName>>,
  output: Output,
): void {
  const file = output.file(modelFile(api, "types"));
  const name = identifier(`${pascalCase(api.name)}Interceptors`);
  file.declare(name);
  // One module of interceptors serves all the paths under which the model is found.
  const union = (schema: SchemaName): string =>
    [...collections]
      .filter(([, schemas]) => schemas.has(schema))
      .map(([collection]) => file.useType(schemaType(collection, schema, output)))
      .join(" | ");
  const body = (kind: "create" | "update"): string =>
    union(kind) && `(${union(kind)})${extraBodyType(api, routes, kind, file, output)}`;
  const hidden = valueFields(api.model).filter((field) => api.hidden.has(field.name));
  file.add(
    render("types", {
      name,
      ModelInterceptors: file.useType(output.lib("operations", "ModelInterceptors")),
      row: `${prismaType(api, "GetPayload", file, output)}<object>`,
      hidden: hidden.map((field) => literal(field.name)).join(" | "),
      params: union("path"),
      parents: union("parents"),
      create: body("create"),
      update: body("update"),
      query: file.useType(queryType(api, output)),
      caller: output.table.auth && file.useType(output.generated("auth/caller", "Caller")),
    }),
  );

  const { path } = interceptorsModule(api.name, output);
  const types = literal(new SourceFile(path, output.layout).specifier({ file: file.path }));
  output.stubs.set(`${path}.ts`, render("interceptors", { model: api.model.name, name, types }));
}
