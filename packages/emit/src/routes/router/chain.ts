import type { Route } from "@create-routes/core";
import { readsClock } from "@create-routes/core";
import { objectLiteral } from "../../print/escape.js";
import { call, dataProperties } from "../../print/expressions.js";
import type { Output } from "../../print/output.js";
import { fromPackage } from "../../print/output.js";
import type { SourceFile } from "../../print/source-file.js";
import { accessSteps } from "../auth/index.js";
import { bodySteps, takesForms } from "../common/body-steps.js";
import { callerType } from "../common/handler-types.js";
import { limitSteps } from "../common/limits.js";
import type { RouteSteps } from "../common/route-kind.js";
import { RouteLine } from "../common/route-line.js";
import { validationSteps } from "../common/validation-steps.js";

/** The middleware of a route, in order, between its `match` steps and its interceptors. */
export function middlewareChain(
  route: Route,
  steps: RouteSteps,
  router: SourceFile,
  output: Output,
): string[] {
  const line = new RouteLine(route, router, output);
  const access = accessSteps(route, router, output);
  const first = [...limitSteps(line), ...compressionSteps(line), ...access.beforeBody];
  const body = bodySteps(line, steps.bodyParser);
  return [
    ...first,
    ...body,
    ...(takesForms(route) && readsClock(output.table)
      ? [line.lib("http/same-instant", "sameInstant")]
      : []),
    ...(body.length > 0 ? access.afterBody : []),
    ...validationSteps(line, steps.validation ?? {}),
    ...(steps.prepare ?? []),
    ...ownMiddleware(line),
  ];
}

function compressionSteps(line: RouteLine): string[] {
  const { compression } = line.route.http;
  if (compression === undefined) return [];
  const skip = line.lib("http/own-compression", "skipGlobalCompression");
  if (!compression) return [skip];
  const compress = line.file.use(fromPackage("compression", "compression", "default"));
  if (compression === true) return [skip, `${compress}()`];
  const { filter, strategy, ...data } = compression;
  const filterType = (home: SourceFile): string =>
    `NonNullable<${home.useType(fromPackage("compression", "CompressionOptions"))}["filter"]>`;
  const options = objectLiteral([
    ...dataProperties(data),
    [
      "strategy",
      typeof strategy === "object" ? line.carry(strategy, "strategy") : strategy?.toString(),
    ],
    ["filter", filter && line.carry(filter, "compression filter", filterType)],
  ]);
  return [skip, line.hoist("compression", call(compress, options))];
}

function ownMiddleware(line: RouteLine): string[] {
  const { route, output } = line;
  const type = (home: SourceFile): string => {
    const user = callerType(route, home, output);
    const handler = home.useType(output.lib("http/route-handler", "TypedHandler"));
    return `${handler}<${user ? `{ user: ${user} }` : "object"}>`;
  };
  const own = (route.http.middleware ?? []).map((code) => line.carry(code, "middleware", type));
  return own.length > 0 ? [call(line.lib("http/run", "run"), ...own)] : [];
}
