import { isLockTimeout, writeConflict } from "./database-errors.js";
import type { Client } from "./isolated.js";
import { retryOnConflict } from "./isolated.js";

/** Most locks are gone after a pause. Waiting for each of them would make more conflicts. */
const WAIT_EVERY = 6;

interface RawClient {
  $executeRaw(sql: TemplateStringsArray): PromiseLike<unknown>;
}

/**
 * As `isolated`, for a write on PostgreSQL that other rows decide. There a transaction sees those
 * rows as they were at its start, and does not lock them, so one that waited for a lock could
 * commit on a right that is long revoked. Hence no attempt that has waited may commit.
 */
export function upToDate<Tx extends RawClient, const Level, T>(
  prisma: Client<Tx, NoInfer<Level>>,
  isolationLevel: Level | undefined,
  work: (tx: Tx) => Promise<T>,
): Promise<T> {
  if (!isolationLevel) return work(prisma as unknown as Tx);

  const withoutWaiting = async (tx: Tx): Promise<T> => {
    await tx.$executeRaw`SET LOCAL lock_timeout = '1ms'`;
    return work(tx);
  };
  const waitAndUndo = async (tx: Tx): Promise<never> => {
    await work(tx);
    throw writeConflict();
  };
  return retryOnConflict(async (attempt) => {
    try {
      return await prisma.$transaction(withoutWaiting, { isolationLevel });
    } catch (error) {
      if (!isLockTimeout(error)) throw error;
      if (attempt % WAIT_EVERY !== 0) throw writeConflict();
      return prisma.$transaction(waitAndUndo, { isolationLevel });
    }
  });
}
