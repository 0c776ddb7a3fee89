import type { RedisReply, RedisStore } from "rate-limit-redis";

export interface Connection {
  RedisStore: new (options: {
    prefix: string;
    sendCommand: Connection["sendCommand"];
  }) => Pick<RedisStore, "init" | "increment" | "decrement" | "resetKey">;
  sendCommand: (...command: string[]) => Promise<RedisReply>;
  close: () => void;
}

const CONNECT_TIMEOUT_MS = 1000;
const COMMAND_TIMEOUT_MS = 500;
const RETRY_AFTER_MS = 2000;

let address = "";
let firstAttempt: Promise<void> | undefined;
let connection: Connection | undefined;
/** Requests start the next attempt, since a timer would keep the process alive. */
let retryAt = Infinity;
let isAway = false;

export function connectRedis(url: string): void {
  address = url;
  firstAttempt ??= connect();
}

/** Does some work with Redis. Undefined when Redis is away, or too slow to wait for. */
export async function withRedis<T>(
  work: (redis: Connection) => Promise<T>,
): Promise<T | undefined> {
  await firstAttempt;
  const used = connection;
  if (!used) {
    if (Date.now() >= retryAt) void connect();
    return undefined;
  }
  try {
    return await within(COMMAND_TIMEOUT_MS, work(used));
  } catch (error) {
    if (used === connection) giveUp(used, error);
    return undefined;
  }
}

async function connect(): Promise<void> {
  retryAt = Infinity;
  let next: Connection | undefined;
  try {
    const [{ createClient }, { RedisStore }] = await Promise.all([
      import("redis"),
      import("rate-limit-redis"),
    ]);
    const client = createClient({ url: address, socket: { reconnectStrategy: false } });
    next = {
      RedisStore,
      sendCommand: (...command) => client.sendCommand(command),
      close: () => client.isOpen && client.destroy(),
    };
    // A lost connection also fails the next command, which is where it is dealt with.
    client.on("error", () => undefined);
    client.unref();
    await within(CONNECT_TIMEOUT_MS, client.connect());
    connection = next;
    if (isAway) console.warn("Redis is back: rate limits are shared again.");
    isAway = false;
  } catch (error) {
    giveUp(next, error);
  }
}

function giveUp(failed: Connection | undefined, error: unknown): void {
  if (!isAway) console.warn(`Redis is away: rate limits count in this process. ${String(error)}`);
  isAway = true;
  connection = undefined;
  retryAt = Date.now() + RETRY_AFTER_MS;
  failed?.close();
}

function within<T>(ms: number, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const giveIn = (): void => reject(new Error(`No answer in ${ms} ms.`));
    // After a busy spell, timers run before sockets are read. An answer may be waiting there.
    const timer = setTimeout(() => setImmediate(giveIn), ms).unref();
    work.finally(() => clearTimeout(timer)).then(resolve, reject);
  });
}
