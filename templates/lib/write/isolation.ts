import { setTimeout as sleep } from "node:timers/promises";
import { isWriteConflict, writeConflict } from "../database/errors.js";
import type { Work } from "./transaction.js";

const MAX_ATTEMPTS = 20;
const MAX_PAUSE_MS = 500;
const MAX_TURN_MS = 250;

export interface Client {
  $transaction<T>(work: Work<T>, options?: { isolationLevel: string }): Promise<T>;
}

/** Runs checks and a write as one transaction, and again if it is undone in favour of another. */
export type Isolation = <T>(client: Client, work: Work<T>) => Promise<T>;

function at(isolationLevel?: string): Isolation {
  const options = isolationLevel ? { isolationLevel } : undefined;
  return (client, work) => retryOnConflict(() => client.$transaction(work, options));
}

/** All or nothing, at the database's own level. */
export const atomic = at();
export const repeatableRead = at("RepeatableRead");
export const serializable = at("Serializable");

export async function retryOnConflict<T>(transaction: (attempt: number) => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await (attempt === 1 ? transaction(attempt) : inTurn(() => transaction(attempt)));
    } catch (error) {
      if (!isWriteConflict(error)) throw error;
      if (attempt === MAX_ATTEMPTS) throw writeConflict();
      // At random, so that the losers do not meet again.
      await sleep(Math.random() * Math.min(5 * 2 ** attempt, MAX_PAUSE_MS));
    }
  }
}

let nextTurn: Promise<unknown> = Promise.resolve();

/** Repeats run one at a time, or a crowd would keep undoing itself. A slow one loses its turn. */
function inTurn<T>(run: () => Promise<T>): Promise<T> {
  const result = nextTurn.then(run);
  const ended = result.catch(() => undefined);
  nextTurn = nextTurn.then(() => Promise.race([ended, sleep(MAX_TURN_MS)]));
  return result;
}
