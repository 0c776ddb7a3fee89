import { setTimeout as sleep } from "node:timers/promises";
import { isWriteConflict } from "./database-errors.js";

const MAX_ATTEMPTS = 20;
const MAX_PAUSE_MS = 500;

/** Runs a transaction again when the database has undone it in favour of a concurrent one. */
export async function retryOnConflict<T>(transaction: () => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await transaction();
    } catch (error) {
      if (attempt === MAX_ATTEMPTS || !isWriteConflict(error)) throw error;
      // At random, so that the losers do not meet again.
      await sleep(Math.random() * Math.min(5 * 2 ** attempt, MAX_PAUSE_MS));
    }
  }
}
