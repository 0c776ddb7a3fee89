import type { Route } from "@create-routes/core";
import { accessSteps } from "../auth/index.js";
import { objectLiteral } from "../escape.js";
import type { ApiDocument, Operation } from "../openapi/document.js";
import type { Output } from "../output.js";
import type { RouteSteps } from "../route-kind.js";
import type { SourceFile } from "../source-file.js";

/** The middleware of a route, in order, between its `match` steps and its interceptors. */
export function middlewareChain(
  route: Route,
  steps: RouteSteps,
  router: SourceFile,
  output: Output,
): string[] {
  const access = accessSteps(route, router, output);
  const parts = objectLiteral(Object.entries(steps.validation ?? {}));
  return [
    ...access.beforeBody,
    ...(steps.bodyParser ? [steps.bodyParser, ...access.afterBody] : []),
    ...(parts === "{}" ? [] : [`${router.use(output.lib("validate", "validate"))}(${parts})`]),
    ...(steps.prepare ?? []),
  ];
}

/** Statements for the generated `index.ts`, which mount on `api` (at the prefix) ahead of the routers. */
export function indexStatements(_index: SourceFile, _output: Output): string[] {
  return [];
}

/** Applies a route's options to its operation. Undefined leaves the route out of the document. */
export function describeOptions(
  operation: Operation,
  _route: Route,
  _document: ApiDocument,
): Operation | undefined {
  return operation;
}

/**
 * Loads the user's validators, so that `describeOptions` can tell of them. `sources` is the new
 * text of the generated modules by absolute path, not yet on disk.
 */
export function loadValidators(
  _document: ApiDocument,
  _sources: ReadonlyMap<string, string>,
  _output: Output,
): Promise<void> {
  return Promise.resolve();
}
