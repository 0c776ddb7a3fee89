import type { CustomTarget, Route } from "@create-routes/core";
import { camelCase, pascalCase } from "@create-routes/core";
import { carry } from "../../carry/index.js";
import type { ApiDocument, Operation } from "../../openapi/document.js";
import { jsonContent } from "../../openapi/document.js";
import { docComment, identifier, literal } from "../../print/escape.js";
import type { Output } from "../../print/output.js";
import type { Export } from "../../print/source-file.js";
import { SourceFile } from "../../print/source-file.js";
import { handlerType } from "../common/handler-types.js";
import type { RouteKind, RouteSteps } from "../common/route-kind.js";
import { ifUntyped } from "../common/route-line.js";

type CustomRoute = Route<CustomTarget>;

export const customKind: RouteKind<CustomTarget> = { emit, steps, describe };

function handlerName({ name }: CustomTarget): string {
  return identifier(camelCase(name));
}

/** A file for each route, so that a new route never calls for an edit. */
function stubOf(target: CustomTarget, { layout }: Output): Export & { path: string } {
  const path = `${layout.modules}/${target.module}/${target.name}.handler`;
  return { from: { file: path }, name: handlerName(target), path };
}

function emit(routes: CustomRoute[], output: Output): void {
  for (const target of new Set(routes.map((route) => route.target))) {
    if (target.handler) continue;
    const { path, name } = stubOf(target, output);
    const file = new SourceFile(path, output.layout);
    file.declare(name);
    const view = {
      name,
      comment: docComment(`Answers ${target.key}. This file is yours: it is never written again.`),
      type: handlerType(target, file, output),
      HttpError: file.use(output.lib("http-error", "HttpError")),
      message: literal(`${target.key} is not written yet.`),
    };
    file.add(output.render("custom/handler", view));
    output.stub(file);
  }
}

function steps(
  { target, method, http }: CustomRoute,
  router: SourceFile,
  output: Output,
): RouteSteps {
  const type = (home: SourceFile): string => handlerType(target, home, output);
  const handler = target.handler
    ? carry(target.handler, handlerName(target), router, output, ifUntyped(target.handler, type))
    : router.use(stubOf(target, output));
  const parsesJson =
    method !== "GET" && method !== "HEAD" && http.bodyParser === undefined && !http.uploads;
  return {
    bodyParser: parsesJson ? () => router.use(output.lib("http/json-body", "jsonBody")) : undefined,
    handler: `${router.use(output.lib("http/run", "run"))}(${handler})`,
  };
}

function describe({ target, method, http }: CustomRoute, document: ApiDocument): Operation {
  const documented = Object.keys((http.openapi && http.openapi.responses) || {});
  const hasSuccess = documented.some((status) => /^[23]/.test(status));
  const anything = jsonContent({});
  return {
    operationId: camelCase(target.name),
    tags: [pascalCase(target.module)],
    requestBody:
      /^(POST|PUT|PATCH)$/.test(method) &&
      !http.validation?.body &&
      !http.uploads &&
      !http.bodyParser
        ? { content: anything }
        : undefined,
    responses: {
      ...(!hasSuccess && { 200: { description: "Success.", content: anything } }),
      ...document.errors(400),
      default: { description: "Any other answer of the handler.", content: anything },
    },
  };
}
