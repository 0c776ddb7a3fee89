import type { Route } from "@create-routes/core";
import type { ApiDocument, Operation } from "../../openapi/document.js";
import { describeAccess } from "../auth/index.js";
import { describeOptions } from "../common/describe-options.js";
import { kindOf } from "./kinds.js";

/** A route as its kind, its access and its options have it. Undefined with `openapi: false`. */
export function describeRoute(route: Route, document: ApiDocument): Operation | undefined {
  const described = describeAccess(kindOf(route).describe(route, document), route, document);
  return describeOptions(described, route, document);
}
