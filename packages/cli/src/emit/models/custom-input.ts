import type { Output } from "../output.js";
import type { RouteSteps } from "../route-kind.js";
import type { SourceFile } from "../source-file.js";
import type { ModelRoute } from "./handler-scope.js";

/** A model route's steps, once its own `validation` and `uploads` have had their say. */
export function withCustomInput(
  steps: RouteSteps,
  _route: ModelRoute,
  _router: SourceFile,
  _output: Output,
): RouteSteps {
  return steps;
}

/** One row of the validated body, as data that Prisma may be given. */
export function bodyData(
  _route: ModelRoute,
  body: string,
  _file: SourceFile,
  _output: Output,
): string {
  return body;
}

/** The route's `queryParser` as lib's `QuerySyntax`, when it differs from the default. */
export function querySyntax(_route: ModelRoute): string | undefined {
  return undefined;
}
