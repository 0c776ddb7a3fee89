import { PrismaLibSql } from "@prisma/adapter-libsql";
import Database from "libsql";
import { withoutPrismaParameters } from "./sqlite-url.js";

type Config = ConstructorParameters<typeof PrismaLibSql>[0];
type Options = ConstructorParameters<typeof PrismaLibSql>[1];

interface Query {
  sql: string;
  args: unknown[];
}

interface Result {
  columns: string[];
  columnTypes: string[];
  rows: unknown[][];
  rowsAffected: number;
}

const LOCK_WAIT_MS = 5000;
const MOST_KEPT_STATEMENTS = 500;
const MOST_ARGUMENTS_KEPT = 100;
const SQLITE_BUSY = 5;

/**
 * Prisma's libsql adapter, on a connection of our own. The stock one leaves a connection open after
 * each transaction, prepares every statement anew, and stops committing once a lock has timed out.
 */
export class SqliteAdapter extends PrismaLibSql {
  constructor(config: Config, options?: Options) {
    super(withoutPrismaParameters(config), options);
  }

  override createClient(config: Config): ReturnType<PrismaLibSql["createClient"]> {
    // Otherwise a server's BigInt above 2^53 cannot be read.
    const client = super.createClient({ ...config, intMode: "bigint" });
    if (client.protocol !== "file" || config.syncUrl) return client;
    client.close();
    // The adapter sends one query or transaction at a time, so one connection serves them all.
    const connection = new Connection(config);
    return Object.assign(client, {
      execute: (query: Query) => promised(() => connection.execute(query)),
      transaction: () => promised(() => connection.begin()),
      close: () => connection.close(),
    });
  }

  override async connect(): ReturnType<PrismaLibSql["connect"]> {
    // Prisma assumes 999 values in a statement, too few for a long page with includes.
    const getConnectionInfo = () => ({ maxBindValues: 32_766, supportsRelationJoins: false });
    return Object.assign(await super.connect(), { getConnectionInfo });
  }
}

class Connection {
  readonly #config: Config;
  readonly #reads = new Map<string, Database.Statement>();
  #opened: Database.Database | undefined;

  constructor(config: Config) {
    this.#config = config;
  }

  get #database(): Database.Database {
    const { url, ...options } = this.#config;
    return (this.#opened ??= new Database(url, { timeout: LOCK_WAIT_MS, ...options }));
  }

  execute({ sql, args }: Query): Result {
    try {
      const values = args.map(toSql);
      const statement = this.#statement(sql, values.length);
      if (!statement.reader) {
        const rowsAffected = statement.run(values).changes;
        return { columns: [], columnTypes: [], rows: [], rowsAffected };
      }
      const rows = statement.raw().all(values) as unknown[][];
      const columns = statement.columns();
      return {
        columns: columns.map(({ name }) => name),
        columnTypes: columns.map(({ type }) => type ?? ""),
        rows: rows.map((row) =>
          row.map((value) => (Buffer.isBuffer(value) ? value.buffer : value)),
        ),
        rowsAffected: 0,
      };
    } catch (error) {
      // A statement that gave up on a lock stays active, and nothing behind it would be committed.
      const isBusy = (error as { rawCode?: number }).rawCode === SQLITE_BUSY;
      if (isBusy && !this.#database.inTransaction) this.close();
      throw error;
    }
  }

  begin() {
    const database = this.#database;
    // With the write lock taken first, another process is waited for here and not midway.
    database.exec("BEGIN IMMEDIATE");
    let isOpen = true;
    const check = (): void => {
      if (!isOpen || !database.inTransaction) throw new Error("The transaction has ended.");
    };
    const end = (): void => {
      if (isOpen && database.inTransaction) database.exec("ROLLBACK");
      isOpen = false;
    };
    return {
      execute: (query: Query) =>
        promised(() => {
          check();
          return this.execute(query);
        }),
      commit: () =>
        promised(() => {
          try {
            check();
            database.exec("COMMIT");
          } finally {
            end();
          }
        }),
      rollback: () => promised(end),
    };
  }

  close(): void {
    this.#reads.clear();
    this.#opened?.close();
    this.#opened = undefined;
  }

  #statement(sql: string, argumentCount: number): Database.Statement {
    // A statement remembers its arguments, so a call with fewer must not get the same one.
    const key = `${argumentCount} ${sql}`;
    const kept = this.#reads.get(key);
    if (kept) return kept;
    const statement = this.#database.prepare(sql).safeIntegers();
    if (sql.startsWith("SELECT") && argumentCount <= MOST_ARGUMENTS_KEPT) {
      if (this.#reads.size >= MOST_KEPT_STATEMENTS) this.#reads.clear();
      this.#reads.set(key, statement);
    }
    return statement;
  }
}

/** The adapter expects a rejection where libsql throws. */
function promised<T>(work: () => T): Promise<T> {
  return new Promise((resolve) => resolve(work()));
}

function toSql(value: unknown): unknown {
  // SQLite would store NaN as NULL.
  if (typeof value === "number" && !Number.isFinite(value)) {
    throw new RangeError(`${value} cannot be stored.`);
  }
  return typeof value === "boolean" ? BigInt(value) : value;
}
