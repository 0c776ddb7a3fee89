import type { Route, Target } from "@create-routes/core";
import type { ApiDocument, Operation } from "../../openapi/document.js";
import type { Output } from "../../print/output.js";
import type { SourceFile } from "../../print/source-file.js";

/** What a kind of route puts on its router line. All are expressions in the router's file. */
export interface RouteSteps {
  /** Run before all else, and may pass the request on with `next("route")`. */
  match?: string[];
  /** The parser for the body unless `bodyParser` or `uploads` says otherwise. Calling it imports it. */
  bodyParser?: () => string;
  /** The parts of lib's `validate`. A part of the route's `validation` replaces its namesake. */
  validation?: { params?: string; query?: string; body?: string };
  /** Run between validation and the route's `middleware`. */
  prepare?: string[];
  handler: string;
}

/** How one kind of route becomes source and documentation. */
export interface RouteKind<T extends Target> {
  /** Writes all that its routes need but their routers. Called even when it has no routes. */
  emit(routes: Route<T>[], output: Output): void;
  steps(route: Route<T>, router: SourceFile, output: Output): RouteSteps;
  /** Without what follows from the route's options and access. */
  describe(route: Route<T>, document: ApiDocument): Operation;
}
