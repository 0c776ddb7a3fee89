import type { Adapter, Client } from "./postgresql-driver.js";
import type { PostgresqlUrl } from "./postgresql-url.js";

type Transaction = Awaited<ReturnType<Adapter["startTransaction"]>>;

interface Found {
  pid: number | string;
  schema: string | null;
  path: string;
}

/** The settings of each connection. They are statements, since poolers refuse startup options. */
export class Session {
  readonly #url: PostgresqlUrl;
  /** The search path, when each transaction has to set it anew. */
  #localPath: string | undefined;
  #hasConnected = false;

  constructor(url: PostgresqlUrl) {
    this.#url = url;
  }

  async setUp(client: Client): Promise<void> {
    // Prisma sends and reads instants as ISO text in UTC. PgBouncer keeps both settings for a client.
    await client.query("SET TIME ZONE 'UTC'; SET DateStyle = 'ISO'");
    const { schema, isPooled } = this.#url;
    if (schema === undefined) return;

    // Prisma names the schema in its own statements, but not in raw ones.
    const { rows } = await client.query<Found>(
      "SELECT pg_backend_pid() AS pid, current_schema() AS schema, current_setting('search_path') AS path",
    );
    const [found] = rows;
    if (found && found.schema !== schema) {
      // The usual path stays behind it, for the types and operators of extensions.
      const path = [client.escapeIdentifier(schema), found.path]
        .filter((part) => part && part !== '""')
        .join(", ");
      // A pooler makes up the process id, and would hand a session's path to other clients.
      if (isPooled || Number(found.pid) !== client.processID) this.#localPath = path;
      else await client.query(`SET search_path TO ${path}`);
    }
    this.#hasConnected = true;
  }

  /** Behind a pooler, puts each statement into a transaction that has the schema on its path. */
  keepSchema(adapter: Adapter): void {
    if (this.#url.schema === undefined) return;
    const begin = adapter.startTransaction.bind(adapter);
    adapter.startTransaction = async (level) => {
      const tx = await begin(level);
      if (this.#localPath === undefined) return tx;
      await orRollBack(tx, () => run(tx, `SET LOCAL search_path TO ${this.#localPath}`));
      return tx;
    };

    const alone = async <T>(
      direct: () => Promise<T>,
      within: (tx: Transaction) => Promise<T>,
    ): Promise<T> => {
      if (this.#hasConnected && this.#localPath === undefined) return direct();
      const tx = await adapter.startTransaction();
      const result = await orRollBack(tx, () => within(tx));
      await orRollBack(tx, () => run(tx, "COMMIT"));
      await tx.commit();
      return result;
    };
    const [query, execute] = [adapter.queryRaw.bind(adapter), adapter.executeRaw.bind(adapter)];
    adapter.queryRaw = (sql) =>
      alone(
        () => query(sql),
        (tx) => tx.queryRaw(sql),
      );
    adapter.executeRaw = (sql) =>
      alone(
        () => execute(sql),
        (tx) => tx.executeRaw(sql),
      );
  }
}

function run(tx: Transaction, sql: string): Promise<number> {
  return tx.executeRaw({ sql, args: [], argTypes: [] });
}

/** The adapter's own `commit` and `rollback` send nothing. They only give the connection back. */
async function orRollBack<T>(tx: Transaction, step: () => Promise<T>): Promise<T> {
  try {
    return await step();
  } catch (error) {
    await run(tx, "ROLLBACK").catch(() => {});
    await tx.rollback();
    throw error;
  }
}
