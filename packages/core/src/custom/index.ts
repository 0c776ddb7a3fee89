import type { Value } from "../config/value.js";
import type { Context } from "../routes/context.js";
import type { Route } from "../routes/route.js";

export interface CustomTarget {
  kind: "custom";
}

export interface UploadTarget {
  kind: "upload";
}

export function customRoutes(value: Value | undefined, { expect }: Context): Route<CustomTarget>[] {
  expect.entries(value, [], "routes");
  return [];
}

export function uploadRoutes(_context: Context): Route<UploadTarget>[] {
  return [];
}
