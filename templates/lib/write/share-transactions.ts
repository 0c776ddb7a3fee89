import type { Scope, Work } from "./transaction.js";
import {
  asHookOf,
  isScoped,
  isTransaction,
  nested,
  outermost,
  queued,
  scopeFor,
} from "./transaction.js";

type Method = (this: object, ...args: unknown[]) => unknown;
type Delegate = Record<string, unknown>;

const RAW_METHODS = [
  "$queryRaw",
  "$queryRawUnsafe",
  "$queryRawTyped",
  "$executeRaw",
  "$executeRawUnsafe",
  "$runCommandRaw",
];

const shared = new WeakSet<object>();

/**
 * Makes `prisma` stand for the transaction while a hook runs. On a connection of its own, the hook
 * would wait for the very write that waits for it. It also lets `afterCommit` see the end of a
 * transaction that the app has opened itself.
 */
export function shareTransactions(prisma: object): void {
  if (shared.has(prisma)) return;
  shared.add(prisma);
  const client = prisma as Record<string, unknown>;
  const current = (): object | undefined => scopeFor()?.tx;

  // The methods are replaced and not their delegate, which a module may have kept.
  for (const name of Object.keys(client).filter((key) => !/^[$_]/.test(key))) {
    const delegate = client[name] as Delegate | undefined;
    if (!delegate?.findMany) continue;
    for (const [method, original] of Object.entries(delegate)) {
      if (typeof original !== "function") continue;
      delegate[method] = function (this: object, ...args: unknown[]) {
        const joined = Reflect.get(current() ?? {}, name) as Delegate | undefined;
        return ((joined?.[method] ?? original) as Method).apply(joined ?? this, args);
      };
    }
  }

  // A transaction inherits the methods below, and calls them with itself as `this`.
  for (const name of RAW_METHODS) {
    const original = client[name] as Method | undefined;
    if (!original) continue;
    client[name] = function (this: object, ...args: unknown[]) {
      return original.apply(isTransaction(this) ? this : (current() ?? this), args);
    };
  }

  const original = client.$transaction as Method;
  client.$transaction = function (this: object, work: Work<unknown> | unknown[], options: unknown) {
    const start = <T>(run: unknown): Promise<T> => original.call(this, run, options) as Promise<T>;
    if (isScoped(work)) return start(work);
    const parent = scopeFor(isTransaction(this) ? this : undefined);
    const part = (scope: Scope): Promise<unknown> => asHookOf(scope, () => runIn(scope, work));
    if (parent) return queued(parent, () => nested(parent, part));
    return Array.isArray(work) ? start(work) : outermost(start, (scope) => confirmed(scope, work));
  };
}

async function runIn({ tx }: Scope, work: Work<unknown> | unknown[]): Promise<unknown> {
  if (!Array.isArray(work)) return work(tx);
  const results: unknown[] = [];
  for (const query of work) results.push(await query);
  return results;
}

/** After a failed statement that was caught, PostgreSQL's commit undoes all in silence. */
async function confirmed({ tx, effects }: Scope, work: Work<unknown>): Promise<unknown> {
  const result = await work(tx);
  if (effects?.length) await (tx as { $queryRawUnsafe?: Method }).$queryRawUnsafe?.("SELECT 1");
  return result;
}
