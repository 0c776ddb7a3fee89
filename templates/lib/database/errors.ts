import { exclusionConflict, uniqueConflict } from "./conflicts.js";
import type { DatabaseError } from "./error-signs.js";
import { signsOf } from "./error-signs.js";
import { HttpError } from "../http-error.js";
import { foreignKeyConflict } from "./key-conflicts.js";
import type { Model, Row } from "../model.js";
import { isSqliteRaise, refusedInput } from "./refused-input.js";

const AWAY_CODES =
  /^(P10(0[0-3]|08|1[017])|P202[48]|P2037|ECONN\w+|ETIMEDOUT|EPIPE|ENOTFOUND|EHOSTUNREACH|EAI_AGAIN|SQLITE_BUSY)$/;
const AWAY_KINDS = /^(DatabaseNotReachable|ConnectionClosed|SocketTimeout|TooManyConnections)$/;
/** SQL states for a lost connection, exhausted resources, a shutdown and a time limit, then the same of MySQL. */
const AWAY_STATES = /^(08...|53...|57P0.|57014|1053|1205|1927|1969|3024|450(09|1[239]|2[68]|42))$/;
/** Prisma passes some errors of a driver on as they are. These are pg's; MariaDB's are `fatal`. */
const AWAY_MESSAGES =
  /^(Connection terminated( unexpectedly| due to connection timeout)?|timeout (expired|exceeded when trying to connect)|Client (has encountered a connection error|was closed) and is not queryable)$/;

const UNIQUE = /^(P2002|UniqueConstraintViolation|23505|1022|1062|1169|1586|1555|2067|2579)$/;
const EXCLUSION = /^23P01$/;
const FOREIGN_KEY =
  /^(P2003|P2014|(ForeignKeyConstraint|Restrict)Violation|23001|23503|121[67]|145[12]|176[12]|787)$/;
const DEADLOCK = /^(P2034|(Transaction)?WriteConflict|40P01|40001|1020|1213)$/;
/** PostgreSQL's. When the lock comes free in the same instant, it reports a plain cancellation. */
const LOCK_TIMEOUT = /^(55P03|57014)$/;

/** For `.catch()` on an update or delete: null when its `where` matched no row. */
export function nullIfUnmatched(error: unknown): null {
  if ((error as DatabaseError | undefined)?.code === "P2025") return null;
  throw error;
}

export function isWriteConflict(error: unknown): boolean {
  return error instanceof Error && signsOf(error).is(DEADLOCK);
}

export function isLockTimeout(error: unknown): boolean {
  if (!(error instanceof Error) || !signsOf(error).is(LOCK_TIMEOUT)) return false;
  // A statement that ran out of time has the same code, and would only do so again.
  return !error.message.includes("statement timeout");
}

export function writeConflict(): HttpError {
  return new HttpError(409, "WriteConflict", "Another request changed these rows. Try again.");
}

export function databaseAway(cause?: unknown): HttpError {
  const message = "The database is unavailable. Try again soon.";
  return Object.assign(new HttpError(503, "DatabaseUnavailable", message), { cause });
}

const writes = new WeakMap<object, unknown>();

/** Remembers what a failed write was to store, with all that `set`, a URL and hooks have added. */
export function noteWrite(error: Error, model: Model, data: unknown): void {
  const { modelName = model.name } = (error as DatabaseError).meta ?? {};
  if (modelName === model.name && !writes.has(error)) writes.set(error, data);
}

/**
 * The answer to an error from Prisma, or undefined when it is none of the client's business.
 * `written` is the row or rows that were to be stored. `sent` holds all the client's values, and
 * tells them from stored ones when raw SQL fails on one. It may query, so end a transaction first.
 */
export async function fromDatabaseError(
  error: DatabaseError,
  routeModel: Model | undefined,
  written: unknown,
  sent?: unknown,
): Promise<HttpError | undefined> {
  const { name = "", meta } = error;
  if (!/^(PrismaClient|DriverAdapter)/.test(name)) {
    const isLost = "sqlState" in error && "fatal" in error && error.fatal === true;
    // The libsql adapter passes on the error of a commit as it is.
    const isLocked = name === "SqliteError" && error.code === "SQLITE_BUSY";
    return isLost || isLocked || AWAY_MESSAGES.test(error.message ?? "")
      ? databaseAway(error)
      : undefined;
  }
  const signs = signsOf(error);
  const { is } = signs;
  // An interceptor may have written to another model.
  const model = (meta?.modelName ?? routeModel?.name) === routeModel?.name ? routeModel : undefined;
  const data = [writes.get(error) ?? written]
    .flat()
    .filter((row): row is Row => typeof row === "object" && row !== null);

  if (is(UNIQUE)) return uniqueConflict(signs.constraint, model, data);
  if (is(EXCLUSION)) return exclusionConflict(model);
  if (is(FOREIGN_KEY) && !isSqliteRaise(signs)) return foreignKeyConflict(signs, model, data);
  if (error.code === "P2025") return new HttpError(404, "NotFound", "The row was not found.");
  if (is(DEADLOCK)) return writeConflict();
  const isAway =
    name === "PrismaClientInitializationError" || is(AWAY_CODES, AWAY_KINDS, AWAY_STATES);
  return isAway ? databaseAway(error) : refusedInput(signs, { hasData: data.length > 0, sent });
}
