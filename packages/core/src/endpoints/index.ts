import type { Value } from "../config/value.js";
import type { Context } from "../routes/context.js";
import type { Route } from "../routes/route.js";

export interface EndpointTarget {
  kind: "endpoint";
}

export function endpointRoutes(
  value: Value | undefined,
  _others: readonly Route[],
  { expect }: Context,
): Route<EndpointTarget>[] {
  expect.entries(value, [], "endpoints");
  return [];
}
