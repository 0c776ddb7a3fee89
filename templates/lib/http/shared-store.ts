import type { IncrementResponse, Options, Store } from "express-rate-limit";
import { MemoryStore } from "express-rate-limit";
import type { Connection } from "./redis.js";
import { connectRedis, withRedis } from "./redis.js";

/** Counts in Redis. It counts in memory too, and goes by that count while Redis is away. */
export class SharedStore implements Store {
  readonly prefix: string;
  private readonly memory = new MemoryStore();
  private readonly stores = new WeakMap<Connection, Promise<Store>>();
  private options?: Options;

  constructor(name: string, url: string) {
    this.prefix = `rate-limit:${encodeURIComponent(name)}:`;
    connectRedis(url);
  }

  init(options: Options): void {
    this.options = options;
    this.memory.init(options);
  }

  async increment(key: string): Promise<IncrementResponse> {
    const own = await this.memory.increment(key);
    return (await this.shared((store) => store.increment(key))) ?? own;
  }

  async decrement(key: string): Promise<void> {
    await this.memory.decrement(key);
    await this.shared((store) => store.decrement(key));
  }

  async resetKey(key: string): Promise<void> {
    await this.memory.resetKey(key);
    await this.shared((store) => store.resetKey(key));
  }

  private shared<T>(use: (store: Store) => T | Promise<T>): Promise<T | undefined> {
    return withRedis(async (connection) => {
      const store = this.stores.get(connection) ?? this.open(connection);
      this.stores.set(connection, store);
      return use(await store);
    });
  }

  private async open({ RedisStore, sendCommand }: Connection): Promise<Store> {
    const store = new RedisStore({ prefix: this.prefix, sendCommand });
    if (this.options) await store.init(this.options);
    return store;
  }
}
