import { isLockTimeout, writeConflict } from "../database/errors.js";
import type { Client, Isolation } from "./isolation.js";
import { retryOnConflict } from "./isolation.js";
import type { Work } from "./transaction.js";
import { markScoped } from "./transaction.js";

/** Most locks are gone after a pause. Waiting for each of them would make more conflicts. */
const WAIT_EVERY = 6;

interface RawClient {
  $executeRaw(sql: TemplateStringsArray): PromiseLike<unknown>;
}

/**
 * For a write on PostgreSQL that other rows decide. There a transaction sees those rows as they
 * were at its start, and does not lock them, so one that waited for a lock could commit on a right
 * that is long revoked. Hence no attempt that has waited may commit.
 */
function withoutLockWaits(isolationLevel: string): Isolation {
  return <T>(client: Client, work: Work<T>) => {
    const withoutWaiting = markScoped(async (tx) => {
      await (tx as RawClient).$executeRaw`SET LOCAL lock_timeout = '1ms'`;
      return work(tx);
    });
    const waitAndUndo = markScoped(async (tx): Promise<T> => {
      await work(tx);
      throw writeConflict();
    });
    return retryOnConflict(async (attempt) => {
      try {
        return await client.$transaction(withoutWaiting, { isolationLevel });
      } catch (error) {
        if (!isLockTimeout(error)) throw error;
        if (attempt % WAIT_EVERY !== 0) throw writeConflict();
        return client.$transaction(waitAndUndo, { isolationLevel });
      }
    });
  };
}

export const repeatableWithoutWaits = withoutLockWaits("RepeatableRead");
export const serializableWithoutWaits = withoutLockWaits("Serializable");
