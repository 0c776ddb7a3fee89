import { PrismaPg } from "@prisma/adapter-pg";
import { beforeStart } from "../server/start-checks.js";
import { cancelWhenSilent } from "./postgresql-cancel.js";
import type { Adapter, Client, Pool, PoolConfig } from "./postgresql-driver.js";
import { Session } from "./postgresql-session.js";
import type { PostgresqlUrl } from "./postgresql-url.js";
import { lacksTls, readPostgresqlUrl } from "./postgresql-url.js";
import type { DatabaseSettings } from "./settings.js";
import { refuseTlsFailure } from "./tls.js";

/** Prisma's adapter, on connections that are as DATABASE_URL and the time limits ask. */
export class PostgresqlPool extends PrismaPg {
  readonly #url: PostgresqlUrl;
  readonly #session: Session;

  constructor(settings: DatabaseSettings) {
    const url = readPostgresqlUrl(settings);
    const session = new Session(url);
    super(poolConfig(url, session), url.schema === undefined ? {} : { schema: url.schema });
    this.#url = url;
    this.#session = session;
    const { tls } = url;
    if (tls?.options)
      beforeStart(() => this.#tryConnection().catch((error) => refuseTlsFailure(error, tls)));
  }

  override async connect(): Promise<Adapter> {
    const adapter = await super.connect();
    const pool = adapter.underlyingDriver();
    extendClients(pool, this.#url);
    if (this.#url.tls?.isOptional) fallBackToPlain(pool);
    this.#session.keepSchema(adapter);
    return adapter;
  }

  async #tryConnection(): Promise<void> {
    const adapter = await this.connect();
    try {
      (await adapter.underlyingDriver().connect()).release();
    } finally {
      await adapter.dispose();
    }
  }
}

function poolConfig(url: PostgresqlUrl, session: Session): PoolConfig {
  const verify = (pooled: unknown, done: (error?: Error) => void): void => {
    const client = pooled as Client;
    // Nothing else listens yet. The query gets the error too.
    client.on("error", () => {});
    cancelWhenSilent(client, url.timeoutMs);
    session.setUp(client).then(() => done(), done);
  };
  return {
    connectionString: url.connectionString,
    max: url.connections,
    connectionTimeoutMillis: url.poolTimeoutMs,
    idleTimeoutMillis: url.idleLifeMs,
    maxLifetimeSeconds: url.lifeMs / 1000,
    ...(url.tls && { ssl: url.tls.options }),
    ...{ verify, enableChannelBinding: url.channelBinding !== "disable" },
  };
}

/** The pool has no options for a connection's own time limit, or to insist on channel binding. */
function extendClients(pool: Pool, url: PostgresqlUrl): void {
  const maker = pool as unknown as { Client: new (config: PoolConfig) => Client };
  maker.Client = class extends maker.Client {
    constructor(config: PoolConfig) {
      super({ ...config, connectionTimeoutMillis: url.connectTimeoutMs });
      if (url.channelBinding === "require") requireChannelBinding(this);
    }
  };
}

/** Ends any other way of logging in before the password is used. */
function requireChannelBinding({ connection }: Client): void {
  let isBound = false;
  const refuse = (): void => {
    connection.emit("error", new Error("the server offers no TLS `channel_binding`"));
    connection.stream.destroy();
  };
  connection
    .on("authenticationCleartextPassword", refuse)
    .on("authenticationMD5Password", refuse)
    .on("authenticationSASL", ({ mechanisms }: { mechanisms: string[] }) => {
      if (!mechanisms.includes("SCRAM-SHA-256-PLUS") || !("encrypted" in connection.stream))
        refuse();
    })
    .on("authenticationSASLFinal", () => (isBound = true))
    .on("authenticationOk", () => isBound || refuse());
}

/** `sslmode=prefer`, which pg takes for `require`. */
function fallBackToPlain(pool: Pool): void {
  const { ssl = false } = pool.options;
  const connect = pool.connect.bind(pool);
  const connectEitherWay = async () => {
    try {
      return await connect();
    } catch (error) {
      // After any other failure TLS is tried again, in case the server has gained it.
      pool.options.ssl = lacksTls(error) ? false : ssl;
      if (!lacksTls(error)) throw error;
      return connect();
    }
  };
  // The pool's own `query` passes a callback.
  pool.connect = ((callback?: (error: unknown, client?: unknown) => void) => {
    const connecting = connectEitherWay();
    return callback
      ? connecting.then((client) => callback(undefined, client), callback)
      : connecting;
  }) as Pool["connect"];
}
