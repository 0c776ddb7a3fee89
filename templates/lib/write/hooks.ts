import type { Model, Row } from "../model.js";
import { own } from "../model.js";
import type { Call } from "../service/call.js";
import type { Hook, ServiceTypes } from "../service/types.js";
import { isPlainObject } from "../service/unique.js";
import { asHookOf, scopeFor } from "./transaction.js";

const MAX_DEPTH = 32;

/** Calls one of the app's hooks, in the write's transaction. */
export async function runHook<T extends ServiceTypes, Given>(
  { db: tx, user, scope, log, model, operation }: Call<T>,
  hook: Hook<T, Given>,
  given: NoInfer<Given>,
): Promise<void> {
  if (!scope) throw new Error("A hook needs a transaction.");
  if (scope.depth >= MAX_DEPTH) {
    throw new Error(
      `Hooks have set off each other ${MAX_DEPTH} levels deep, now by ${operation} of ${model.name}. ` +
        "One of them must stop, or write through tx, which runs no hooks.",
    );
  }
  const afterCommit = (run: () => unknown): void => {
    if (!scope.effects) throw new Error("afterCommit needs a tx that comes from the app's prisma.");
    if (scope.state !== "open") throw new Error("afterCommit was called after its hook had ended.");
    // The hook may be in a part of its own, with which the effect stands or falls.
    (scopeFor(scope.tx) ?? scope).effects?.push({ run, log });
  };
  // Prisma starts a query when it is awaited, and that too belongs to the hook.
  const returned = await asHookOf(
    scope,
    async () => await hook({ ...given, tx, user, afterCommit }),
  );
  if (isNewData(returned, (given as { data?: Row }).data, model)) {
    throw new TypeError(
      `A hook of ${model.name} returned new data, which would be lost. Change data in place.`,
    );
  }
}

/** A short arrow function may return anything by chance, such as a row that it wrote. */
function isNewData(returned: unknown, data: Row | undefined, { columns, key }: Model): boolean {
  if (!data || returned === data || !isPlainObject(returned)) return false;
  const names = Object.keys(returned);
  const isStored = key.some((field) => field in returned && !(field in data));
  return !isStored && names.length > 0 && names.every((name) => name in data || own(columns, name));
}

/** The answer for a row that its own hook has deleted: its last values, and no relations. */
export function asWritten({ model, select }: Call, row: Row): Row {
  const lists = Object.entries(model.relations ?? {}).filter(([, { isList }]) => isList);
  const valueOf = (name: string, asked: unknown): unknown => {
    if (name !== "_count")
      return own(model.relations, name)?.isList ? [] : (own(row, name) ?? null);
    const counted = (asked as { select?: Row }).select ?? Object.fromEntries(lists);
    return Object.fromEntries(Object.keys(counted).map((relation) => [relation, 0]));
  };
  const selected = Object.entries(select).filter(([, asked]) => asked);
  return Object.fromEntries(selected.map(([name, asked]) => [name, valueOf(name, asked)]));
}
