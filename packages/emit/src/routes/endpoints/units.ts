import type {
  EndpointHandler,
  EndpointOperation,
  EndpointTarget,
  Route,
} from "@create-routes/core";
import { freeName, handlerName, pascalCase, upperFirst } from "@create-routes/core";
import { identifier } from "../../print/escape.js";
import type { Output } from "../../print/output.js";
import type { Export, SourceFile } from "../../print/source-file.js";
import { compare } from "../../print/source-file.js";

export type EndpointRoute = Route<EndpointTarget>;

/** One function of a controller: a method, or a `MID`. */
export interface Unit {
  handler: EndpointHandler;
  /** Absent for a `MID`. */
  operation?: EndpointOperation;
  /** Such as `getSettings`, and unique in its base. */
  name: string;
  /** Such as `UserSettings`, for the names of moved code. */
  subject: string;
  /** The routes that run it. */
  routes: EndpointRoute[];
}

export function subjectOf({ base, endpoint }: EndpointHandler): string {
  return pascalCase(`${base} ${endpoint}`);
}

/** In an order that does not depend on the config's, so that names and files stay as they are. */
export function unitsOf(routes: readonly EndpointRoute[]): Map<EndpointHandler, Unit> {
  const units = new Map<EndpointHandler, Unit>();
  for (const route of routes) {
    const { operation } = route.target;
    for (const handler of [...operation.mids, operation]) {
      const unit = units.get(handler) ?? {
        handler,
        name: "",
        subject: subjectOf(handler),
        routes: [],
      };
      if (handler === operation) unit.operation = operation;
      unit.routes.push(route);
      units.set(handler, unit);
    }
  }
  const rank = ({ method }: EndpointHandler): number =>
    ["MID", "GET", "POST", "PUT", "PATCH", "DELETE"].indexOf(method);
  const sorted = [...units].sort(
    ([a], [b]) => compare(a.base, b.base) || compare(a.endpoint, b.endpoint) || rank(a) - rank(b),
  );
  const taken = new Set<string>();
  for (const [handler, unit] of sorted) {
    // `getUser` comes with `getUserParams`, which an endpoint UserParams would be called too.
    const claims = (name: string): string[] =>
      [name, `${name}Params`].map((each) => `${handler.base}/${each.toLowerCase()}`);
    const isTaken = (name: string): boolean => claims(name).some((each) => taken.has(each));
    unit.name = freeName(identifier(handlerName(handler)), isTaken);
    for (const each of claims(unit.name)) taken.add(each);
  }
  return new Map(sorted);
}

export function baseFile(base: string, part: "controller" | "validation"): string {
  return `endpoints/${base}/${base}.${part}`;
}

/** The function that reads a unit's parameters. */
export function readerOf({ handler, name }: Unit, output: Output): Export {
  return output.generated(baseFile(handler.base, "validation"), `${name}Params`);
}

/** The type of a unit's `cls`. */
export function valuesType(unit: Unit, file: SourceFile, output: Output): string {
  const { params, decrypt } = unit.handler;
  const reader = readerOf(unit, output);
  const added = decrypt === true ? "Credentials" : "Row";
  const parts = [
    params.length > 0 && file.useType({ ...reader, name: upperFirst(reader.name) }),
    decrypt && file.useType(output.lib("endpoints/functions", added)),
  ];
  return parts.filter(Boolean).join(" & ") || "object";
}

/** The type of the caller. An app without login may still set `req.user` by itself. */
export function userType(isLoggedIn: boolean, file: SourceFile, output: Output): string {
  if (!output.table.auth) return "unknown";
  const caller = file.useType(output.generated("auth/caller", "Caller"));
  return isLoggedIn ? caller : `${caller} | undefined`;
}

export function needsLogin({ routes }: Unit): boolean {
  return routes.every(({ access }) => access.login === "required");
}

/** Whether the unit's `Query` only runs for a caller who is logged in. */
export function hasCaller(unit: Unit): boolean {
  return unit.handler.noData !== undefined || needsLogin(unit);
}
