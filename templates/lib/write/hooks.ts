import type { Call } from "../service/call.js";
import type { Hook, ServiceTypes } from "../service/types.js";
import { asHookOf } from "./transaction.js";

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
    scope.effects.push({ run, log });
  };
  // Prisma starts a query when it is awaited, and that too belongs to the hook.
  await asHookOf(scope, async () => await hook({ ...given, tx, user, afterCommit }));
}
