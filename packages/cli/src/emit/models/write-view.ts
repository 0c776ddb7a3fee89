import { returnsTo, ruleAfterWrite } from "@create-routes/core";
import type { HandlerScope } from "./handler-scope.js";
import { beginIsolated, linkIsolation, ruleIsolation } from "./isolation.js";
import { hasRevocableParent, sentRelations } from "./outside-reads.js";
import { loadParent, recheckParent } from "./refusals.js";
import type { Known } from "./row-conditions.js";
import { delegate } from "./symbols.js";
import { checkLinks, dataExpression, fixedValues, hashedField } from "./write-steps.js";

/** What the templates of creates and updates have in common. */
export interface WriteView {
  /** The statements ahead of the write's transaction, and those at its start. */
  outside: string[];
  inside: string[];
  inTransaction: boolean;
  isIsolated: boolean;
  /** The code on either side of the transaction's callback. */
  begin: string;
  end: string;
  db: string;
  /** The `data` member of the write's arguments. */
  data: string;
  /** The variable with the condition that the written rows must meet. */
  after: string | undefined;
}

interface WriteOptions {
  /** For an update: the condition on the rows that it will change. */
  updated?: string;
  /** The write takes several statements. */
  needsTransaction?: boolean;
}

/** Orders a write's steps. A check whose verdict can be revoked shares the write's transaction. */
export function writeView(
  scope: HandlerScope,
  { updated, needsTransaction = false }: WriteOptions,
): WriteView {
  const { api, route, file, output } = scope;
  const rule = ruleAfterWrite(route);
  const after = scope.where(updated ? "mayKeep" : "mayCreate", rule);
  const [forRule, forLinks] = [ruleIsolation(scope), linkIsolation(scope)];
  const isolation = forLinks ?? forRule;
  const isAlwaysTransaction = needsTransaction || after !== undefined || forRule !== undefined;
  const inTransaction = isAlwaysTransaction || isolation !== undefined;
  const outside: string[] = [];
  const inside: string[] = [];

  // A hash takes too long for a transaction, and a failed one is explained from `data` afterwards.
  const isDataNeededOutside = after !== undefined || hashedField(scope) !== undefined;
  const isParentGuarded = isolation !== undefined && hasRevocableParent(route);
  const early = isParentGuarded && !isDataNeededOutside ? inside : outside;
  let fixed: Known = new Map();
  if (!updated) {
    const keepsWhere = isParentGuarded && early === outside;
    const parent = loadParent(scope, early === inside ? { client: "tx" } : { keepsWhere });
    early.push(...parent.statements);
    if (keepsWhere) inside.push(...recheckParent(scope));
    fixed = fixedValues(scope, parent.key);
  }

  const linkSteps = forLinks ? inside : early;
  const check = checkLinks(scope, fixed, linkSteps === inside, updated);
  const hasLinked = sentRelations(route).links.length > 0;
  if (check) linkSteps.push(`${hasLinked ? "const linked = " : ""}await ${check};`);

  const value = dataExpression(scope, fixed);
  const isDeclared = value !== "req.body" || after !== undefined || needsTransaction;
  if (isDeclared) early.push(`const data = ${value};`);
  const named = isDeclared ? "data" : value;
  const data = hasLinked ? `{ ...${named}, ...linked }` : named;

  const settles = after !== undefined && returnsTo(api.model, rule);
  if (after) outside.push(`const rule = ${after};`);
  if (settles) {
    const args = [scope.tableInTransaction, "rule", "data", ...(updated ? [updated] : [])];
    inside.push(
      `const settled = await ${scope.lib("settle", "settleRelations")}(${args.join(", ")});`,
    );
  }

  const condition =
    forLinks && !isAlwaysTransaction
      ? `${scope.lib("links", "sendsRuledLink")}(${scope.table}, req.body${route.access.login === "none" ? "" : `, ${scope.user}`})`
      : undefined;
  const explain =
    after && `${scope.lib("denied-first", "deniedFirst")}(${scope.table}, rule, data)`;
  return {
    outside,
    inside,
    inTransaction,
    isIsolated: isolation !== undefined,
    begin: isolation
      ? beginIsolated(isolation, file, output, condition)
      : `${scope.prisma}.$transaction(`,
    end: explain ? `).catch(${explain})` : ")",
    db: inTransaction ? delegate("tx", api) : scope.db,
    data: data === "data" ? data : `data: ${data}`,
    after: after && (settles ? "settled" : "rule"),
  };
}
