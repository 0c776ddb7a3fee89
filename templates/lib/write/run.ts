import {
  fromDatabaseError,
  isLockTimeout,
  isWriteConflict,
  noteWrite,
} from "../database/errors.js";
import { identity, inBatches, selectOnly } from "../keys.js";
import type { Model, Row } from "../model.js";
import type { Apart } from "../read/apart.js";
import { loadApart } from "../read/apart.js";
import type { Call } from "../service/call.js";
import { readingThrough } from "../service/reading-through.js";
import { result } from "../service/result.js";
import { copyOf } from "./copy.js";
import { denialBeforeConflict } from "./denial.js";
import type { Client, Isolation } from "./isolation.js";
import { atomic } from "./isolation.js";
import type { Scope } from "./transaction.js";
import { nested, outermost, queued } from "./transaction.js";

/** In place of an isolation, for a write that is one statement and needs no transaction. */
export const alone = undefined;

/** The steps of a write. `step` is the call, with the transaction as its `db`. */
type Steps<C, Found> = (step: C) => Promise<Found>;

/** Runs the steps of a write of one row. They give null when no row met the `where`. */
export function write<C extends Call, Result>(
  call: C,
  isolation: Isolation | undefined,
  steps: Steps<C, object | null>,
): Promise<Result> {
  return undisturbed(call, async () => {
    const { apart } = call;
    if (!apart || call.operation !== "deleteOne")
      return result(call, await attempt(call, isolation, steps));
    const row = await attempt(call, isolation ?? atomic, async (step) => {
      const [shown] = await readWithLists(step, apart);
      return shown && (await steps(keysOnly(step))) ? shown : null;
    });
    return result({ ...call, apart: undefined }, row);
  });
}

/** Runs the steps of a bulk create or update, which give the keys of the rows that they wrote. */
export function writeMany<C extends Call, Result>(
  call: C,
  isolation: Isolation | undefined,
  steps: Steps<C, object[]>,
): Promise<Result> {
  return undisturbed(call, async () => {
    const keys = (await attempt(call, isolation, steps)) as Row[];
    const { model, select, access } = call;
    const shown = keys.slice(0, access.shown?.take);
    const loaded = await inBatches(shown, model.key, (where) => model.findMany({ where, select }));
    return result(call, counted(inOrderOf(shown, loaded.flat(), model), keys.length));
  });
}

/** Runs the steps of a bulk delete, which have to read the rows while they are there. */
export function removeMany<C extends Call, Result>(
  call: C,
  isolation: Isolation | undefined,
  steps: Steps<C, { rows: object[]; count: number }>,
): Promise<Result> {
  return undisturbed(call, async () => {
    const { apart } = call;
    const { rows, count } = await (apart
      ? attempt(call, isolation ?? atomic, async (step) => {
          const shown = await readWithLists(step, apart);
          return { ...(await steps(keysOnly(step))), rows: shown };
        })
      : attempt(call, isolation, steps));
    return result({ ...call, apart: undefined }, counted(rows, count));
  });
}

/** In a shared transaction, the next write must wait until this one has read its answer too. */
function undisturbed<T>({ scope }: Call, work: () => Promise<T>): Promise<T> {
  return scope ? queued(scope, work) : work();
}

/** The rows in the order of their keys. The database may have stored `1.50` as `1.5`. */
function inOrderOf(keys: readonly Row[], rows: readonly Row[], { key }: Model): Row[] {
  const byKey = new Map(rows.map((row) => [identity(row, key), row]));
  const matched = keys.map((it) => byKey.get(identity(it, key)));
  const taken = new Set(matched);
  const respelt = rows.filter((row) => !taken.has(row));
  return matched.map((row) => row ?? respelt.shift()).filter((row) => !!row);
}

/** The answer to a delete that includes lists, which have to be read while they are there. */
async function readWithLists(step: Call, apart: Apart): Promise<Row[]> {
  const { model, where, select, orderBy, take } = step;
  const rows = await model.findMany({ where, select, orderBy, take });
  await loadApart(model, rows, apart);
  return rows;
}

function keysOnly<C extends Call>(step: C): C {
  return { ...step, select: selectOnly(step.model.key) };
}

function counted(rows: object[], count: number): object[] {
  return Object.defineProperty(rows, "count", { value: count });
}

async function attempt<C extends Call, Found>(
  call: C,
  isolation: Isolation | undefined,
  steps: Steps<C, Found>,
): Promise<Found> {
  let step = call;
  const inScope = (scope: Scope): Promise<Found> => {
    const model = readingThrough(scope.tx, call.model);
    // What a step or a hook has changed must not carry over into another attempt.
    step = { ...call, scope, db: scope.tx, model, data: copyOf(call.data) };
    return steps(step);
  };
  try {
    if (call.scope) return await nested(call.scope, inScope);
    if (!isolation) return await steps(call);
    return await outermost((work) => isolation(call.db as Client, work), inScope);
  } catch (error) {
    throw await explained(error, { ...call, data: step.data });
  }
}

async function explained(error: unknown, call: Call): Promise<unknown> {
  // A conflict is for whoever opened the transaction, who can run it again.
  if (!(error instanceof Error) || isWriteConflict(error) || isLockTimeout(error)) return error;
  const denial = await denialBeforeConflict(error, call);
  noteWrite(error, call.model, call.data);
  // A route's error interceptors get Prisma's own error, which the error handler then explains.
  if (denial || call.by === "route") return denial ?? error;
  const known = await fromDatabaseError(error, call.model, call.data).catch(() => undefined);
  return known ? Object.assign(known, { cause: error }) : error;
}
