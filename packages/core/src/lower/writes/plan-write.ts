import { callerPaths } from "../../policy/index.js";
import { relationFields } from "../../schema/data-model.js";
import { apiOf } from "../../table/api-of.js";
import type { ModelApi } from "../../table/model-api.js";
import type { RouteTable } from "../../table/route.js";
import type { Rule } from "../../table/rule.js";
import type { WritePlan, WriteStep } from "../../table/write-plan.js";
import { returnsTo } from "../models/write-rule.js";
import { transactionsOf } from "./isolation.js";
import { checksLinks, unwantedRows } from "./outside-reads.js";
import { cascadesToLinks, hasLooseLinks } from "./stale-links.js";
import type { Subject, Verb } from "./subject.js";
import { subjectOf } from "./subject.js";

export { cascadesToLinks } from "./stale-links.js";
export type { Verb } from "./subject.js";

type Maybe = WriteStep | false | undefined;

function present(...steps: Maybe[]): WriteStep[] {
  return steps.filter((step) => step !== false && step !== undefined);
}

/** The plans of a model's single and bulk write of one kind. The bulk one may run the other's steps. */
export function planWrites(
  api: ModelApi,
  verb: Verb,
  table: RouteTable,
): { one: WritePlan; many: WritePlan } {
  const bulk = subjectOf(api, [`${verb}Many`], table);
  const isInTurn = goesInTurn(bulk);
  const single = subjectOf(api, isInTurn ? [`${verb}One`, `${verb}Many`] : [`${verb}One`], table);
  const [one, many] = [rowSteps(single), isInTurn ? turnSteps(bulk) : bulkSteps(bulk)];
  const ahead = aheadSteps(single);
  return {
    one: { ahead, steps: one, transactions: transactionsOf(single, one, false) },
    many: { ahead, steps: many, transactions: transactionsOf(bulk, many, true) },
  };
}

function passwordOf({ api, table, verb }: Subject): NonNullable<RouteTable["auth"]>["password"] {
  return verb !== "delete" && table.auth?.model === api.model ? table.auth.password : undefined;
}

function aheadSteps(subject: Subject): WriteStep[] {
  const field = passwordOf(subject);
  return present(field && { kind: subject.hookBefore ? "hash-ahead" : "hash-passwords", field });
}

function comesBack({ api }: Subject, rules: readonly Rule[]): boolean {
  return rules.some((rule) => returnsTo(api.model, rule));
}

/** Whether a rule reads rows of the written model among those that are loaded with the caller. */
function readsThroughCaller({ api, callers, before, after }: Subject): boolean {
  return [...callers, ...before, ...after]
    .flatMap(callerPaths)
    .some((path) => path.some((field) => field.kind === "relation" && field.target === api.model));
}

function leavesLinks({ api: { model }, table: { schema }, verb }: Subject): boolean {
  if (verb === "create") return false;
  const isKeyFree = model.key?.fields.some((field) => field.default?.kind !== "function");
  if (verb === "update") return hasLooseLinks(model, schema) && (isKeyFree ?? false);
  return (
    hasLooseLinks(model, schema) || relationFields(model).some((it) => cascadesToLinks(it, schema))
  );
}

/** Whether one row of a bulk write can matter to the next, so that they cannot be written at once. */
function goesInTurn(subject: Subject): boolean {
  const { api, table, relations, before, after } = subject;
  const breaksLinks = relations.some(({ target }) =>
    unwantedRows(apiOf(target, table).linkRule).includes(api.model),
  );
  return (
    (subject.hookBefore ?? subject.hookAfter) !== undefined ||
    comesBack(subject, [...before, ...after]) ||
    readsThroughCaller(subject) ||
    subject.hasWays ||
    breaksLinks ||
    (subject.verb === "update" && leavesLinks(subject))
  );
}

function madeKeys({ api, table, verb }: Subject): WriteStep[] {
  const isUntold = verb === "create" && table.schema.provider === "mysql";
  return (isUntold ? (api.model.key?.fields ?? []) : []).flatMap((field) => {
    const expression = field.default?.kind === "function" ? field.default.expression : undefined;
    return present(!!expression && { kind: "make-key", field, expression });
  });
}

/** The steps that write one row. */
function rowSteps(subject: Subject): WriteStep[] {
  const { table, verb, hookBefore, hookAfter, before, after } = subject;
  const { provider } = table.schema;
  const password = passwordOf(subject);
  const isHooked = (hookBefore ?? hookAfter) !== undefined;
  // On MariaDB, an UPDATE or DELETE fails when its condition comes back to its own table.
  const isTestedApart = provider === "mysql" && comesBack(subject, before);
  const isByKey = verb !== "create" && (isHooked || isTestedApart || leavesLinks(subject));
  const reloads = hookAfter !== undefined && verb !== "delete";
  return present(
    subject.parents.length > 0 && { kind: "enter-parent" },
    isByKey && { kind: "load-old", isWhole: isHooked },
    subject.hasWays && { kind: "choose-rule-after" },
    checksLinks(subject.relations, table) && { kind: "check-links" },
    hookBefore && { kind: "hook", name: hookBefore },
    hookBefore && password && { kind: "use-hashes", field: password },
    ...madeKeys(subject),
    comesBack(subject, after) && { kind: "judge-relations-first" },
    leavesLinks(subject) &&
      (verb === "delete" ? { kind: "drop-links", of: "old" } : { kind: "move-links" }),
    { kind: verb === "create" ? "insert" : verb, isWhole: reloads, isByKey },
    after.length > 0 && { kind: "check-row" },
    hookAfter && { kind: "hook", name: hookAfter },
    reloads && { kind: "reload" },
    hookAfter === "deleted" && provider === "postgresql" && { kind: "confirm" },
  );
}

function turnSteps(subject: Subject): WriteStep[] {
  const { verb } = subject;
  const isLimited = (subject.hookBefore ?? subject.hookAfter) !== undefined;
  return present(
    verb !== "create" && { kind: "load-keys", isInTurn: true, isLimited },
    isLimited && { kind: "limit-rows", of: verb === "create" ? "data" : "keys" },
    verb === "delete" && { kind: "load-shown" },
    { kind: "each-row", reloadsCaller: readsThroughCaller(subject) },
  );
}

/** The steps that write all rows at once. */
function bulkSteps(subject: Subject): WriteStep[] {
  const { api, table, verb } = subject;
  const { provider } = table.schema;
  if (verb === "delete") {
    // On MariaDB, a client's filter too may come back to the table.
    const isByKey = provider === "mysql" || leavesLinks(subject);
    return present(
      { kind: "load-shown" },
      isByKey && { kind: "load-keys", isInTurn: false, isLimited: false },
      leavesLinks(subject) && { kind: "drop-links", of: "keys" },
      { kind: isByKey ? "delete-batches" : "delete-many" },
    );
  }
  const canReturn =
    provider === "sqlite" || provider === "postgresql" || provider === "cockroachdb";
  // Without RETURNING, a key that the database makes is known only from a create of its own.
  const isKeySent = api.model.key?.fields.every((field) => field.default === undefined);
  const writes: WriteStep[] =
    verb === "create"
      ? [{ kind: "insert-many", keysFrom: canReturn ? "returning" : isKeySent ? "data" : "each" }]
      : canReturn
        ? [{ kind: "update-many" }]
        : [
            { kind: "load-keys", isInTurn: false, isLimited: false },
            { kind: "update-batches", isIsolated: provider !== "mongodb" },
          ];
  return present(
    checksLinks(subject.relations, table) && { kind: "check-links" },
    ...madeKeys(subject),
    ...writes,
    subject.after.length > 0 && { kind: "check-rows" },
  );
}
