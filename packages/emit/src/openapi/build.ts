import type { Route, Segment } from "@create-routes/core";
import { allRoutes, freeName, paramNames, shapeOf } from "@create-routes/core";
import type { ApiDocument, Operation, Parameter } from "./document.js";
import { jsonContent } from "./document.js";
import { healthPaths, openApiPath } from "./paths.js";

/** The OpenAPI 3.1 document. A route that `describe` gives nothing for is left out. */
export function buildDocument(
  document: ApiDocument,
  describe: (route: Route, document: ApiDocument) => Operation | undefined,
): object {
  const { table } = document;
  const paths: Record<string, Record<string, Operation>> = {};
  // OpenAPI allows one spelling for each shape of path, so the first route names the parameters.
  const spellings = new Map<string, Segment[]>();
  const ids = new Set<string>();

  for (const route of allRoutes(table)) {
    const operation = describe(route, document);
    if (!operation) continue;
    const shape = shapeOf(route.segments).replaceAll("*", ":");
    const spelling = spellings.get(shape) ?? route.segments;
    spellings.set(shape, spelling);
    const item = (paths[openApiPath(spelling, table.settings.prefix)] ??= {});
    const method = route.method.toLowerCase();
    const own = { ...operation, parameters: withPathParameters(operation, route, spelling) };
    const earlier = item[method];
    item[method] = earlier
      ? merge(earlier, own)
      : { ...own, operationId: claim(own.operationId, ids) };
  }
  for (const path of healthPaths(table)) {
    const operation = describeHealth(path, document);
    (paths[path] ??= {}).get = { ...operation, operationId: claim(operation.operationId, ids) };
  }
  return {
    openapi: "3.1.0",
    info: document.info,
    servers: [{ url: "/" }],
    // Each operation says for itself whether it needs a login.
    security: [],
    paths,
    components: document.components,
  };
}

function claim(wanted: string, taken: Set<string>): string {
  const id = freeName(wanted, (other) => taken.has(other));
  taken.add(id);
  return id;
}

function isInPath(parameter: object): parameter is Parameter {
  return "in" in parameter && parameter.in === "path";
}

function withPathParameters(
  { parameters = [] }: Operation,
  route: Route,
  spelling: readonly Segment[],
): Operation["parameters"] {
  const names = paramNames(spelling);
  const inPath = paramNames(route.segments).map((name, index): Parameter => {
    const given = parameters.filter(isInPath).find((parameter) => parameter.name === name);
    const described = given ?? { name, in: "path", schema: { type: "string" } };
    return { ...described, name: names[index] ?? name, required: true };
  });
  const all = [...inPath, ...parameters.filter((parameter) => !isInPath(parameter))];
  return all.length > 0 ? all : undefined;
}

/** Routes that differ only in their constraints share one operation. */
function merge(first: Operation, second: Operation): Operation {
  const others = second.parameters ?? [];
  const keyOf = (parameter: object): string =>
    "name" in parameter && "in" in parameter
      ? JSON.stringify([parameter.in, parameter.name])
      : JSON.stringify(parameter);
  const widened = (first.parameters ?? []).map((parameter) => {
    const twin = others.find((other) => keyOf(other) === keyOf(parameter));
    if (!("name" in parameter)) return parameter;
    if (!twin || !("name" in twin)) return { ...parameter, required: false };
    const isSame = JSON.stringify(parameter.schema) === JSON.stringify(twin.schema);
    return isSame
      ? parameter
      : { ...parameter, schema: { anyOf: [parameter.schema, twin.schema] } };
  });
  const added = others
    .filter((other) => !widened.some((parameter) => keyOf(parameter) === keyOf(other)))
    .map((other) => ("name" in other ? { ...other, required: false } : other));
  return {
    ...second,
    ...first,
    parameters: [...widened, ...added],
    responses: { ...second.responses, ...first.responses },
  };
}

function describeHealth(path: "/" | "/ready", document: ApiDocument): Operation {
  const schema = {
    type: "object",
    required: ["message"],
    properties: { message: { type: "string" } },
  };
  const isReady = path === "/ready";
  return {
    operationId: isReady ? "ready" : "health",
    summary: isReady ? "Check the server and its database" : "Check the server",
    tags: ["Health"],
    responses: {
      200: { description: "All is well.", content: jsonContent(schema) },
      ...(isReady && document.errors(503)),
    },
  };
}
