import type { Scope, Work } from "./transaction.js";
import { asHookOf, isScoped, isTransaction, nested, outermost, scopeFor } from "./transaction.js";

type Method = (this: object, ...args: unknown[]) => unknown;

const RAW_METHODS = ["$queryRaw", "$queryRawUnsafe", "$executeRaw", "$executeRawUnsafe"];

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

  for (const name of Object.keys(client).filter((key) => !/^[$_]/.test(key))) {
    const delegate = client[name] as { findMany?: unknown } | undefined;
    if (!delegate?.findMany) continue;
    const get = (): unknown => Reflect.get(current() ?? {}, name) ?? delegate;
    Object.defineProperty(prisma, name, { get, configurable: true, enumerable: true });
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
    if (parent) return nested(parent, (scope) => asHookOf(scope, () => runIn(scope, work)));
    return Array.isArray(work) ? start(work) : outermost(start, ({ tx }) => work(tx));
  };
}

async function runIn({ tx }: Scope, work: Work<unknown> | unknown[]): Promise<unknown> {
  if (!Array.isArray(work)) return work(tx);
  const results: unknown[] = [];
  for (const query of work) results.push(await query);
  return results;
}
