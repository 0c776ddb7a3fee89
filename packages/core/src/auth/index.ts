import type { Value } from "../config/value.js";
import type { ModelApi } from "../models/model-api.js";
import type { BaseContext, Context } from "../routes/context.js";
import type { Route, RouteTable } from "../routes/route.js";
import type { Model, ValueField } from "../schema/data-model.js";

export interface Auth {
  model: Model;
  username?: ValueField;
  password?: ValueField;
  role?: ValueField;
  tokenVersion?: ValueField;
  /** The rule that makes a caller an admin, as written. */
  admin?: Value;
  /** The model of `{role, resource, action}` rows. */
  permissions?: Model;
}

export interface AuthTarget {
  kind: "auth";
}

export function readAuth(value: Value | undefined, { expect }: BaseContext): Auth | undefined {
  expect.entries(value, [], "auth");
  return undefined;
}

export function authRoutes(_models: readonly ModelApi[], _context: Context): Route<AuthTarget>[] {
  return [];
}

/** The checks that need the finished table. */
export function checkAuth(_table: RouteTable, _context: Context): void {}
