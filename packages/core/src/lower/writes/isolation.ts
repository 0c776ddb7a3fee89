import type { Isolation, Need, WritePlan, WriteStep } from "../../table/write-plan.js";
import { returnsTo } from "../models/write-rule.js";
import {
  canBreakRules,
  isLinkRevocable,
  isParentRevocable,
  readsOtherRows,
} from "./outside-reads.js";
import type { Subject } from "./subject.js";

const STRONGEST_FIRST: Isolation[] = [
  "serializableWithoutWaits",
  "repeatableWithoutWaits",
  "serializable",
  "repeatableRead",
  "atomic",
];

/** The steps that are wrong outside of a transaction, whatever the call. */
const INSEPARABLE = /^(hook|each-row|load-keys|load-shown|(drop|move)-links)$/;

/** When a write with these steps needs a transaction, and of which kind. */
export function transactionsOf(
  subject: Subject,
  steps: readonly WriteStep[],
  isBulk: boolean,
): WritePlan["transactions"] {
  const { table, verb, relations, parents } = subject;
  const guarded = againstOtherRows(subject);
  const isSeveral = steps.some(
    (step) =>
      INSEPARABLE.test(step.kind) || (step.kind === "insert-many" && step.keysFrom === "each"),
  );
  const isHooked = (subject.hookBefore ?? subject.hookAfter) !== undefined;
  const readsFirst = verb !== "create" && (isHooked || (isBulk && isSeveral));
  const wanted: [Need | undefined, Isolation | false | undefined][] = [
    [undefined, isSeveral && (readsFirst ? keepingRows(subject) : "atomic")],
    ["links", relations.some((relation) => isLinkRevocable(relation, table)) && guarded],
    ["parent", parents.some(isParentRevocable) && guarded],
    ["rule", forStoredRows(subject, isBulk)],
    ["ways", subject.hasWays && (guarded ?? "atomic")],
    ["after", forWrittenRows(subject)],
  ];

  const transactions: WritePlan["transactions"] = [];
  for (const isolation of STRONGEST_FIRST) {
    const needs = wanted.filter(([, level]) => level === isolation).map(([need]) => need);
    if (needs.includes(undefined)) return [...transactions, { needs: [], isolation }];
    if (needs.length > 0) transactions.push({ needs: needs as Need[], isolation });
  }
  return transactions;
}

/** For a write that rows other than the written ones decide. */
function againstOtherRows({ api, table, verb }: Subject): Isolation | undefined {
  const { provider } = table.schema;
  // MongoDB has no levels, and SQLite runs one transaction at a time.
  if (provider === "mongodb") return undefined;
  if (provider === "sqlite") return "atomic";
  if (provider !== "postgresql") return "serializable";
  // Serializable inserts often undo each other. One that can break no rule needs only a snapshot.
  const isHarmless = verb === "create" && !canBreakRules(api.model, table);
  return isHarmless ? "repeatableWithoutWaits" : "serializableWithoutWaits";
}

/** For a write of rows that it has read first, which must not have changed in between. */
function keepingRows({ table: { schema } }: Subject): Isolation {
  if (schema.provider === "sqlite" || schema.provider === "mongodb") return "atomic";
  return schema.provider === "postgresql" ? "repeatableRead" : "serializable";
}

/** Prisma often reads a row and then writes it, and does not notice when the write matches nothing. */
function forStoredRows(subject: Subject, isBulk: boolean): Isolation | undefined {
  const { api, table, verb, before, relations } = subject;
  const { provider } = table.schema;
  // A change of password is on the condition that the old one still stands.
  const isLogin =
    verb === "update" && !isBulk && table.auth?.login && table.auth.model === api.model;
  if ((before.length === 0 && !isLogin) || provider === "sqlite" || provider === "mongodb")
    return undefined;
  if (before.some(readsOtherRows)) return againstOtherRows(subject);
  // On PostgreSQL, a lone UPDATE tests its condition again after waiting for a row.
  const isLone = verb === "update" && (isBulk || !relations.some((it) => it.isManyToMany));
  return provider === "postgresql" && isLone ? undefined : keepingRows(subject);
}

function forWrittenRows(subject: Subject): Isolation | undefined {
  const { api, table, verb, after } = subject;
  if (after.length === 0) return undefined;
  // On PostgreSQL, a test after an insert sees the latest rows.
  const isTestEnough =
    verb === "create" && table.schema.provider === "postgresql" && !canBreakRules(api.model, table);
  const isJudgedFirst = after.some((rule) => returnsTo(api.model, rule));
  const isExposed = isJudgedFirst || (after.some(readsOtherRows) && !isTestEnough);
  return (isExposed && againstOtherRows(subject)) || "atomic";
}
