import type { Collection, ModelApi, ModelOperation, ModelTarget } from "@create-routes/core";
import { groupBy } from "@create-routes/core";
import { emitComposites } from "../../models/composites-file.js";
import { emitModelFile, emitQuerySettings } from "../../models/model-file.js";
import type { SchemaName } from "../../models/symbols.js";
import { collectionFile, modelTable, schemaExport } from "../../models/symbols.js";
import { adminTest } from "../../policy/admin-test.js";
import { literal } from "../../print/escape.js";
import type { Output } from "../../print/output.js";
import type { SourceFile } from "../../print/source-file.js";
import { emitServices, emitServiceTypes, hasService } from "../../services/index.js";
import type { RouteKind, RouteSteps } from "../common/route-kind.js";
import { emitController } from "./controller-file.js";
import { querySyntax, withCustomInput } from "./custom-input.js";
import { describeModelRoute } from "./describe-route.js";
import type { ModelRoute } from "./model-route.js";
import { emitInterceptorTypes } from "./types-file.js";
import { emitValidation, neededSchemas, schemasOf } from "./validation-file.js";

const QUERY_MIDDLEWARE: Partial<Record<ModelOperation, string>> = {
  findMany: "listQuery",
  createMany: "rowsQuery",
  updateMany: "bulkQuery",
  deleteMany: "bulkQuery",
};

export const modelKind: RouteKind<ModelTarget> = { emit, steps, describe: describeModelRoute };

function emit(routes: ModelRoute[], output: Output): void {
  const { models } = output.table;
  if (models.length === 0) return;
  const routesByModel = groupBy(routes, (route) => route.target.api);
  const settings = emitQuerySettings(output);
  emitComposites(output);
  for (const api of models) emitModelFile(api, settings, output);
  for (const api of models.filter(hasService)) emitServiceTypes(api, output);
  for (const [api, modelRoutes] of routesByModel) {
    const schemas = new Map<Collection, Set<SchemaName>>();
    for (const [collection, own] of groupBy(modelRoutes, (route) => route.target.collection)) {
      const needed = neededSchemas(
        collection,
        own.map((route) => route.target.operation),
      );
      schemas.set(collection, needed);
      emitValidation(collection, needed, output);
      emitController(collection, own, output);
    }
    emitInterceptorTypes(api, modelRoutes, schemas, output);
  }
  emitServices(output);
}

function steps(route: ModelRoute, router: SourceFile, output: Output): RouteSteps {
  const { api, collection, operation } = route.target;
  const { params, body } = schemasOf(operation, collection);
  const schema = (name?: SchemaName): string | undefined =>
    name && router.use(schemaExport(collection, name, output));
  const query = router.use(output.lib("query/parse", QUERY_MIDDLEWARE[operation] ?? "rowQuery"));
  const queryArgs = [router.use(modelTable(api, output)), querySyntax(route)].filter(Boolean);
  const controller = output.generated(
    collectionFile(collection, "controller"),
    "controller",
    "namespace",
  );
  const generated = {
    bodyParser: body ? () => router.use(output.lib("http/json-body", "jsonBody")) : undefined,
    validation: {
      params: schema(params),
      body: route.http.validation?.body ? undefined : schema(body),
    },
    prepare: [...(body ? adminOnly(api, router, output) : []), `${query}(${queryArgs.join(", ")})`],
    handler: `${router.use(controller)}.${operation}`,
  };
  return withCustomInput(generated, route, router, output);
}

function adminOnly(api: ModelApi, router: SourceFile, output: Output): string[] {
  if (api.adminOnly.length === 0) return [];
  const isAdmin = router.use(adminTest(output).export);
  return [
    `${router.use(output.lib("auth/admin-only", "adminOnly"))}(${literal(api.adminOnly)}, ${isAdmin})`,
  ];
}
