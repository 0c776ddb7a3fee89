import type { CustomTarget, Route, Segment, Validation } from "@create-routes/core";
import { groupBy, paramNames, routesOfKind } from "@create-routes/core";
import { literal, propertyKey } from "../../print/escape.js";
import type { Output } from "../../print/output.js";
import type { SourceFile } from "../../print/source-file.js";
import { RouteLine } from "./route-line.js";

const TYPES_FILE = "custom/handlers";

export function handlerType({ key }: CustomTarget, file: SourceFile, output: Output): string {
  return `${file.useType(output.generated(TYPES_FILE, "RouteHandler"))}<${literal(key)}>`;
}

/** The type of `req.user`, in an app with login. */
export function callerType(
  { access }: Route,
  file: SourceFile,
  output: Output,
): string | undefined {
  if (access.login === "none") return undefined;
  const caller = file.useType(output.generated("auth/caller", "Caller"));
  return access.login === "required" ? caller : `${caller} | undefined`;
}

/** `custom/handlers.ts`. It outlives the last custom route for as long as a stub imports it. */
export function emitHandlerTypes(output: Output): void {
  const byTarget = groupBy(routesOfKind(output.table, "custom"), (route) => route.target);
  if (byTarget.size === 0 && !output.table.http.hasHandlerStubs()) return;
  const file = output.file(TYPES_FILE);
  file.declare("Inputs", "RouteHandler");
  const routes = [...byTarget].map(([target, [route]]) => ({
    key: literal(target.key),
    input: inputType(target, new RouteLine(route, file, output)),
  }));
  const TypedHandler = file.useType(output.lib("http/route-handler", "TypedHandler"));
  file.add(output.render("custom/handlers", { routes, TypedHandler }));
}

/** `typeof` one of the route's validators. */
export function validatorType(part: keyof Validation, line: RouteLine): string | undefined {
  const validator = line.route.http.validation?.[part];
  if (!validator) return undefined;
  const code = line.carry(validator.code, part);
  return `typeof ${/^[\w$.]+$/.test(code) ? code : line.hoist(part, code)}`;
}

function inputType({ paths }: CustomTarget, line: RouteLine): string {
  const { route, file, output } = line;
  const lib = (name: string): string => file.useType(output.lib("http/route-handler", name));
  const [params, query, body] = (["params", "query", "body"] as const).map((part) =>
    validatorType(part, line),
  );
  const user = callerType(route, file, output);
  const path = pathType(paths);
  const members = [
    params
      ? `params: ${lib("ValidatedParams")}<${path ?? "object"}, ${params}>`
      : path && `params: ${path}`,
    query && `query: ${lib("Validated")}<${query}>`,
    body && `body: ${lib("Validated")}<${body}>`,
    user && `user: ${user}`,
  ];
  return members.some(Boolean) ? `{ ${members.filter(Boolean).join("; ")} }` : "object";
}

function pathType(paths: readonly Segment[][]): string | undefined {
  const members = [...new Set(paths.flatMap(paramNames))].map((name) => {
    const isAlways = paths.every((path) => paramNames(path).includes(name));
    const isList = paths.flat().some((segment) => isWildcard(segment, name));
    return `${propertyKey(name)}${isAlways ? "" : "?"}: ${isList ? "string[]" : "string"}`;
  });
  return members.length > 0 ? `{ ${members.join("; ")} }` : undefined;
}

function isWildcard(segment: Segment, name: string): boolean {
  if (segment.kind === "wildcard") return segment.name === name;
  return (
    segment.kind === "mixed" &&
    segment.text.match(/\*[\p{ID_Continue}$]+/gu)?.includes(`*${name}`) === true
  );
}
