import type { Collection, ModelApi } from "@create-routes/core";
import { groupBy, pascalCase, upperFirst, valueFields } from "@create-routes/core";
import type { SchemaName } from "../../models/symbols.js";
import { modelFile, prismaType, queryType, schemaType } from "../../models/symbols.js";
import { identifier, literal } from "../../print/escape.js";
import type { Output } from "../../print/output.js";
import { SourceFile } from "../../print/source-file.js";
import { validatorType } from "../common/handler-types.js";
import { interceptorsModule } from "../common/interceptors.js";
import { RouteLine } from "../common/route-line.js";
import { extraBodyType } from "./custom-input.js";
import type { ModelRoute } from "./model-route.js";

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
  const operations = [...groupBy(routes, (route) => upperFirst(route.target.operation))];
  const loggedIn = operations.filter(([, all]) =>
    all.every((it) => it.access.login === "required"),
  );
  const validated = operations.filter(([, all]) => all.some((it) => it.http.validation?.query));
  file.add(
    output.render("types", {
      name,
      ModelInterceptors: file.useType(output.lib("http/operations", "ModelInterceptors")),
      row: `${prismaType(api, "GetPayload", file, output)}<object>`,
      hidden: hidden.map((field) => literal(field.name)).join(" | "),
      params: union("path"),
      parents: union("parents"),
      create: body("create"),
      update: body("update"),
      query: file.useType(queryType(api, output)),
      caller: output.table.auth && file.useType(output.generated("auth/caller", "Caller")),
      loggedIn: loggedIn.map(([operation]) => literal(operation)).join(" | "),
      validated: validated.map(
        ([operation, all]) => `${operation}: ${validatedQuery(all, file, output)}`,
      ),
    }),
  );

  const { path } = interceptorsModule(api.name, output);
  const types = literal(new SourceFile(path, output.layout).specifier({ file: file.path }));
  output.stubs.set(
    `${path}.ts`,
    output.render("interceptors", { model: api.model.name, folder: api.name, name, types }),
  );
}

/** `req.query` on any of an operation's routes, of which some may have no validator. */
function validatedQuery(routes: readonly ModelRoute[], file: SourceFile, output: Output): string {
  const Validated = file.useType(output.lib("http/route-handler", "Validated"));
  const types = routes.map((route) => {
    const validator = validatorType("query", new RouteLine(route, file, output));
    return validator ? `${Validated}<${validator}>` : "object";
  });
  return [...new Set(types)].join(" | ");
}
