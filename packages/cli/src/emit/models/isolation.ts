import type { Model, RouteTable } from "@create-routes/core";
import { allOf, inherited, isAlways, returnsTo, ruleAfterWrite } from "@create-routes/core";
import { literal } from "../escape.js";
import type { Output } from "../output.js";
import type { SourceFile } from "../source-file.js";
import type { HandlerScope, ModelRoute } from "./handler-scope.js";
import {
  canBreakRules,
  hasRevocableLinks,
  hasRevocableParent,
  readsOtherRows,
} from "./outside-reads.js";

/** The weakest way to run a write so that no other transaction gets between it and its checks. */
export interface Isolation {
  level: "RepeatableRead" | "Serializable";
  /** The function in lib that runs it. */
  runner: "isolated" | "upToDate";
}

const SERIALIZABLE: Isolation = { level: "Serializable", runner: "isolated" };

/** The code ahead of a transaction's callback. With `condition`, it is one only while that holds. */
export function beginIsolated(
  { level, runner }: Isolation,
  file: SourceFile,
  output: Output,
  condition?: string,
): string {
  const run = file.use(output.lib(runner === "isolated" ? "isolated" : "up-to-date", runner));
  const chosen = condition ? `${condition} ? ${literal(level)} : undefined` : literal(level);
  return `${run}(${file.use(output.prisma)}, ${chosen}, `;
}

/** For a write to `model` that rows other than the written ones decide. */
export function againstOtherRows(
  model: Model,
  isCreate: boolean,
  table: RouteTable,
): Isolation | undefined {
  const { provider } = table.schema;
  // MongoDB has no levels.
  if (provider === "mongodb") return undefined;
  if (provider !== "postgresql") return SERIALIZABLE;
  // Serializable inserts often undo each other. One that can break no rule needs only a snapshot.
  const isHarmless = isCreate && !canBreakRules(model, table);
  return { level: isHarmless ? "RepeatableRead" : "Serializable", runner: "upToDate" };
}

/** What the links that a body sends ask for. */
export function linkIsolation({ api, route, output }: HandlerScope): Isolation | undefined {
  if (!hasRevocableLinks(route, output.table)) return undefined;
  return againstOtherRows(api.model, route.target.operation.startsWith("create"), output.table);
}

/** What a route's own rule and its ancestors' ask for. */
export function ruleIsolation({ route, output }: HandlerScope): Isolation | undefined {
  return route.target.operation.startsWith("create")
    ? ofCreate(route, output.table)
    : ofChange(route, output.table);
}

function ofCreate(route: ModelRoute, table: RouteTable): Isolation | undefined {
  const { provider } = table.schema;
  const { model } = route.target.api;
  const rule = ruleAfterWrite(route);
  const checksFirst = hasRevocableParent(route) || returnsTo(model, rule);
  // SQLite runs one transaction at a time. On PostgreSQL, a test after the insert sees the latest rows.
  const isTestEnough =
    provider === "sqlite" || (provider === "postgresql" && !canBreakRules(model, table));
  return checksFirst || (readsOtherRows(rule) && !isTestEnough)
    ? againstOtherRows(model, true, table)
    : undefined;
}

/** Prisma often reads a row and then writes it, and does not notice when the write matches nothing. */
function ofChange(route: ModelRoute, table: RouteTable): Isolation | undefined {
  const { provider } = table.schema;
  const { api, collection, operation } = route.target;
  if (provider === "sqlite" || provider === "mongodb") return undefined;

  const above = inherited(collection);
  const rule = allOf([route.access.row, route.access.filter, above.row, above.filter]);
  const after = operation.startsWith("update") ? [ruleAfterWrite(route)] : [];
  if ([rule, ...after].some(readsOtherRows)) return againstOtherRows(api.model, false, table);
  const isGuarded = !isAlways(rule);
  if (provider !== "postgresql") {
    return isGuarded || operation.endsWith("Many") ? SERIALIZABLE : undefined;
  }
  // A lone UPDATE tests its condition again after waiting for a row, so it is safe as it is.
  const mayReadFirst =
    operation === "deleteOne" || (operation === "updateOne" && api.links.length > 0);
  return operation === "deleteMany" || (isGuarded && mayReadFirst)
    ? { level: "RepeatableRead", runner: "isolated" }
    : undefined;
}

/**
 * On MariaDB, Prisma's UPDATE and DELETE fail when their condition comes back to their own table.
 * A SELECT can test it instead, since in a serializable transaction that locks what it reads.
 */
export function writesByKey({ output, route }: HandlerScope): boolean {
  return output.table.schema.provider === "mysql" && route.target.operation !== "findOne";
}
