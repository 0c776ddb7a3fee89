import type { Rule } from "@create-routes/core";
import { allOf, inherited, isAlways, nodesOf, pathsOf, ruleAfterWrite } from "@create-routes/core";
import { literal } from "../escape.js";
import type { HandlerScope } from "./handler-scope.js";

/** The code on either side of a transaction's argument. */
export interface Transaction {
  begin: string;
  end: string;
  /** Whether the write needs the transaction for its isolation level. */
  isIsolated: boolean;
}

export function transaction(scope: HandlerScope): Transaction {
  const begin = `${scope.prisma}.$transaction(`;
  const level = isolationLevel(scope);
  if (!level) return { begin, end: ")", isIsolated: false };
  return {
    begin: `${scope.lib("retry", "retryOnConflict")}(() => ${begin}`,
    end: `, { isolationLevel: ${literal(level)} }))`,
    isIsolated: true,
  };
}

/**
 * Prisma often reads a row and then writes it, and does not notice when the write matches nothing.
 * This is the weakest level at which no other transaction can get in between.
 */
function isolationLevel({ api, collection, output, route }: HandlerScope): string | undefined {
  const { provider } = output.table.schema;
  const { operation } = route.target;
  // SQLite runs one transaction at a time, and MongoDB has no levels.
  if (provider === "sqlite" || provider === "mongodb") return undefined;
  if (operation.startsWith("create")) return undefined;

  const above = inherited(collection);
  const rule = allOf([route.access.row, route.access.filter, above.row, above.filter]);
  const isGuarded = !isAlways(rule);
  if (provider !== "postgresql") {
    return isGuarded || operation.endsWith("Many") ? "Serializable" : undefined;
  }
  const after = operation.startsWith("update") ? [ruleAfterWrite(route)] : [];
  if ([rule, ...after].some(readsOtherRows)) return "Serializable";
  // A lone UPDATE tests its condition again after waiting for a row, so it is safe as it is.
  const mayReadFirst =
    operation === "deleteOne" || (operation === "updateOne" && api.links.length > 0);
  return operation === "deleteMany" || (isGuarded && mayReadFirst) ? "RepeatableRead" : undefined;
}

/**
 * On MariaDB, Prisma's UPDATE and DELETE fail when their condition comes back to their own table.
 * A SELECT can test it instead, since in a serializable transaction that locks what it reads.
 */
export function writesByKey({ output, route }: HandlerScope): boolean {
  return output.table.schema.provider === "mysql" && route.target.operation !== "findOne";
}

function readsOtherRows(rule: Rule): boolean {
  return nodesOf(rule)
    .flatMap(pathsOf)
    .some(({ side, via }) => side === "row" && via.length > 0);
}
