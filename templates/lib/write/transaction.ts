import { AsyncLocalStorage } from "node:async_hooks";
import { isLockTimeout, isWriteConflict } from "../database/errors.js";
import type { Log } from "../service/access.js";

export type Work<T> = (tx: object) => Promise<T>;

/** Opens a transaction, runs the work in it, and commits. */
export type Start = <T>(work: Work<T>) => Promise<T>;

export interface Effect {
  run: () => unknown;
  log: Log | undefined;
}

/** A transaction, or a part of one that can be undone by itself. */
export interface Scope {
  tx: object;
  parent: Scope | undefined;
  /** How many writes, each set off by a hook of the one before, have led here. */
  depth: number;
  /** `ending` lasts until its effects have run. */
  state: "open" | "ending" | "ended";
  /** For after the commit. Undefined in a transaction whose end we cannot see. */
  effects: Effect[] | undefined;
  /** Its parts run one after the other, or undoing one would undo another. */
  lastPart: Promise<unknown>;
  /** A failure that undoing a part did not mend, whether or not a hook has caught it. */
  failure?: { error: unknown };
}

interface Nesting {
  $transaction?: Start;
  $executeRawUnsafe?(sql: string): Promise<unknown>;
}

/** Each transaction that Prisma nests makes its client twice as slow. */
const MAX_PRISMA_NESTING = 4;

const scopes = new WeakMap<object, Scope>();
const scopedWork = new WeakSet<object>();
/** The scope whose hook is running. It costs nothing until a first hook has run. */
const hookScope = new AsyncLocalStorage<Scope>();

export function asHookOf<T>(scope: Scope, run: () => T): T {
  return hookScope.run(scope, run);
}

export function isTransaction(client: object): boolean {
  return scopes.has(client);
}

/** Marks work that opens its own scope, so that it gets no second one. */
export function markScoped<T>(work: Work<T>): Work<T> {
  scopedWork.add(work);
  return work;
}

export function isScoped(work: object): boolean {
  return scopedWork.has(work);
}

function rootOf(scope: Scope): Scope {
  return scope.parent ? rootOf(scope.parent) : scope;
}

/** The scope that a call joins: that of the running hook, or else that of the `tx` it was given. */
export function scopeFor(tx?: object): Scope | undefined {
  let running = hookScope.getStore();
  while (running && running.state !== "open") running = running.parent;
  if (!tx) return running;
  const given = scopes.get(tx) ?? open(tx, undefined, 0, undefined);
  return running && rootOf(running) === rootOf(given) ? running : given;
}

function open(
  tx: object,
  parent: Scope | undefined,
  depth: number,
  effects: Scope["effects"],
): Scope {
  const scope: Scope = { tx, parent, depth, state: "open", effects, lastPart: Promise.resolve() };
  if (!scopes.has(tx)) scopes.set(tx, scope);
  return scope;
}

/** Runs `work` in a new transaction, which `start` may attempt several times, and then its effects. */
export async function outermost<T>(start: Start, work: (scope: Scope) => Promise<T>): Promise<T> {
  const cause = hookScope.getStore();
  const depth = cause && cause.state !== "ended" ? cause.depth + 1 : 0;
  let last: Scope | undefined;
  const result = await start(scoped((tx) => (last = open(tx, undefined, depth, [])), work));
  if (last?.effects?.length) await runEffects(last);
  return result;
}

/** Runs `work` once all that was queued in this scope before it has ended. */
export function queued<T>(scope: Scope, work: () => Promise<T>): Promise<T> {
  const result = scope.lastPart.then(work);
  scope.lastPart = result.catch(() => undefined);
  return result;
}

/**
 * Runs `work` inside a transaction. If it fails, what it wrote is undone, and its effects are
 * dropped. Call it from work that is `queued`.
 */
export async function nested<T>(parent: Scope, work: (scope: Scope) => Promise<T>): Promise<T> {
  const effects = parent.effects && [];
  const begin = (tx: object): Scope => open(tx, parent, parent.depth + 1, effects);
  try {
    const result = await savepoint(parent, scoped(begin, work));
    parent.effects?.push(...(effects ?? []));
    return result;
  } catch (error) {
    // The database may have undone more than this part, so the whole must run again.
    if (isWriteConflict(error) || isLockTimeout(error)) rootOf(parent).failure ??= { error };
    throw error;
  }
}

function scoped<T>(begin: (tx: object) => Scope, work: (scope: Scope) => Promise<T>): Work<T> {
  return markScoped(async (tx) => {
    const scope = begin(tx);
    try {
      const result = await work(scope);
      await scope.lastPart;
      if (scope.failure) throw scope.failure.error;
      return result;
    } catch (error) {
      throw scope.failure ? scope.failure.error : error;
    } finally {
      scope.state = "ended";
    }
  });
}

async function savepoint<T>(parent: Scope, work: Work<T>): Promise<T> {
  const tx = parent.tx as Nesting;
  // Prisma 6 does not nest transactions.
  if (tx.$transaction && tx.$executeRawUnsafe && parent.depth < MAX_PRISMA_NESTING) {
    return tx.$transaction(work);
  }
  const tried = async (verb: string): Promise<boolean> => {
    const done = tx.$executeRawUnsafe?.(`${verb} part_${parent.depth}`);
    return (await done?.catch(() => undefined)) !== undefined;
  };
  // MongoDB has no savepoints, and MySQL 8 cannot prepare one. There a part can only fail the whole.
  const isMarked = await tried("SAVEPOINT");
  try {
    return await work(tx);
  } catch (error) {
    if (!isMarked || !(await tried("ROLLBACK TO SAVEPOINT"))) rootOf(parent).failure ??= { error };
    throw error;
  } finally {
    if (isMarked) await tried("RELEASE SAVEPOINT");
  }
}

async function runEffects(scope: Scope): Promise<void> {
  scope.state = "ending";
  for (const { run, log } of scope.effects ?? []) {
    try {
      await asHookOf(scope, run);
    } catch (error) {
      const message = "An afterCommit effect failed";
      if (log) log.error({ err: error }, message);
      else console.error(message, error);
    }
  }
  scope.state = "ended";
}
