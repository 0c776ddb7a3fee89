import { withHashed } from "../password.js";
import type { Row } from "../model.js";
import type { Call } from "../service/call.js";
import { rowsOf } from "../service/call.js";

/** Replaces the password in each row by its hash. */
export async function hashPasswords(call: Call, field: string): Promise<void> {
  await Promise.all(
    rowsOf(call).map(async (row) => Object.assign(row, await withHashed(row, field))),
  );
}

const madeAhead = new WeakMap<object, Map<unknown, unknown[]>>();

/** A hook is to see the password itself, but a hash takes too long to make in a transaction. */
export async function hashAhead(call: Call, field: string): Promise<void> {
  const hashes = new Map<unknown, unknown[]>();
  const make = async (row: Row): Promise<void> => {
    const hash = (await withHashed(row, field))[field];
    hashes.set(row[field], [...(hashes.get(row[field]) ?? []), hash]);
  };
  await Promise.all(rowsOf(call).map(make));
  madeAhead.set(call.access, hashes);
}

/** As `hashPasswords`, with the hashes from `hashAhead` for those that no hook has changed. */
export async function useHashes(step: Call, field: string): Promise<void> {
  for (const row of rowsOf(step)) {
    const ready = madeAhead.get(step.access)?.get(row[field]) ?? [];
    // In rotation, so that rows with the same password differ in their salts.
    const hash = ready.shift();
    if (hash === undefined) Object.assign(row, await withHashed(row, field));
    else ready.push((row[field] = hash));
  }
}
