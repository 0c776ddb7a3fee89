import type { Constraint } from "./conflicts.js";
import { foreignKeyConflict, uniqueConflict } from "./conflicts.js";
import { HttpError, invalid } from "./http-error.js";
import type { Model, Row } from "./model.js";

interface DriverCause {
  kind?: string;
  originalCode?: string;
  constraint?: { fields?: string[]; index?: string };
}

/** Prisma's errors are told apart by shape, which is alike in Prisma 6 and 7. */
interface DatabaseError {
  name?: string;
  code?: unknown;
  message?: string;
  cause?: unknown;
  meta?: {
    target?: Constraint;
    modelName?: string;
    /** Of raw SQL in Prisma 6: the database's own code. */
    code?: string;
    driverAdapterError?: { cause?: DriverCause };
  };
}

// Each pattern is tried on Prisma's code, the driver's kind of error, and the database's code.
const AWAY_CODES =
  /^(P10(0[0-3]|08|1[017])|P202[48]|P2037|ECONN\w+|ETIMEDOUT|EPIPE|ENOTFOUND|EHOSTUNREACH|EAI_AGAIN|SQLITE_BUSY)$/;
const AWAY_KINDS = /^(DatabaseNotReachable|ConnectionClosed|SocketTimeout|TooManyConnections)$/;
/** SQL states for a lost connection, exhausted resources and a shutdown, then the same of MySQL. */
const AWAY_STATES = /^(08...|53...|57P0.|1053|1205|1927|450(09|1[239]|2[68]|42))$/;
/** Prisma passes some errors of a driver on as they are. These are pg's; MariaDB's are `fatal`. */
const AWAY_MESSAGES =
  /^(Connection terminated|timeout exceeded when trying to connect|Client (has encountered a connection error|was closed))/;

const UNIQUE = /^(P2002|UniqueConstraintViolation|23505|1062|1555|2067)$/;
const FOREIGN_KEY = /^(P2003|P2014|ForeignKeyConstraintViolation|23503|1451|1452|787)$/;
const DEADLOCK = /^(P2034|(Transaction)?WriteConflict|40P01|40001|1020|1213)$/;
/** PostgreSQL's. When the lock comes free in the same instant, it reports a plain cancellation. */
const LOCK_TIMEOUT = /^(55P03|57014)$/;

const TOO_LARGE = /^(P2029|54001)$/;

/** Values that a column refuses. */
const INPUT_CODES = /^P20(00|05|06|07|11|19|20|23|33)$/;
const INPUT_KINDS = /^(NullConstraintViolation|LengthMismatch|ValueOutOfRange|InvalidInputValue)$/;
/** SQL states for a bad value and a failed CHECK, then the same of SQLite and MySQL. */
const INPUT_STATES =
  /^(22...|23514|54...|SQLITE_CONSTRAINT\w*|SQLITE_TOOBIG|SQLITE_MISMATCH|18|20|275|3091|1264|1292|1366|3819|4025)$/;

/** For `.catch()` on an update or delete: null when its `where` matched no row. */
export function nullIfUnmatched(error: unknown): null {
  if ((error as DatabaseError | undefined)?.code === "P2025") return null;
  throw error;
}

function causeOf({ meta, cause }: DatabaseError): DriverCause | undefined {
  return meta?.driverAdapterError?.cause ?? (cause as DriverCause | undefined);
}

function signsOf(error: DatabaseError): string[] {
  const cause = causeOf(error);
  // Prisma 6's native engine tells a code that it does not know only in the message.
  const told = /\bPostgresError \{ code: "(\w+)"/.exec(error.message ?? "")?.[1];
  const own = cause?.originalCode ?? error.meta?.code ?? told;
  return [String(error.code), cause?.kind ?? "", own ?? ""];
}

export function isWriteConflict(error: unknown): boolean {
  return error instanceof Error && signsOf(error).some((sign) => DEADLOCK.test(sign));
}

export function isLockTimeout(error: unknown): boolean {
  return error instanceof Error && signsOf(error).some((sign) => LOCK_TIMEOUT.test(sign));
}

export function writeConflict(): HttpError {
  return new HttpError(409, "WriteConflict", "Another request changed these rows. Try again.");
}

export function databaseAway(cause?: unknown): HttpError {
  const message = "The database is unavailable. Try again soon.";
  return Object.assign(new HttpError(503, "DatabaseUnavailable", message), { cause });
}

/** The answer to an error from Prisma, or undefined when it is none of the client's business. */
export async function fromDatabaseError(
  error: DatabaseError,
  routeModel: Model | undefined,
  body: unknown,
): Promise<HttpError | undefined> {
  const { name = "", meta } = error;
  if (!/^(PrismaClient|DriverAdapter)/.test(name)) {
    const isLost = "sqlState" in error && "fatal" in error && error.fatal === true;
    return isLost || AWAY_MESSAGES.test(error.message ?? "") ? databaseAway(error) : undefined;
  }
  const code = String(error.code);
  const cause = causeOf(error);
  const signs = signsOf(error);
  const is = (...patterns: RegExp[]): boolean =>
    patterns.some((pattern) => signs.some((sign) => pattern.test(sign)));
  // An interceptor may have written to another model.
  const model = (meta?.modelName ?? routeModel?.name) === routeModel?.name ? routeModel : undefined;
  const data = [body].flat().filter((row): row is Row => typeof row === "object" && row !== null);

  if (is(UNIQUE)) {
    const constraint = cause?.constraint?.fields ?? cause?.constraint?.index ?? meta?.target;
    return uniqueConflict(constraint, model, data);
  }
  if (is(FOREIGN_KEY)) return foreignKeyConflict(model, data);
  if (code === "P2025") return new HttpError(404, "NotFound", "The row was not found.");
  if (is(DEADLOCK)) return writeConflict();
  if (is(TOO_LARGE) || error.message?.includes("Expression tree is too large")) {
    return invalid("", "The query is too large for the database. Ask for fewer rows or values.");
  }
  if (is(INPUT_CODES, INPUT_KINDS, INPUT_STATES)) {
    return invalid(
      "",
      "The database cannot take this input: a value is out of range or malformed.",
    );
  }
  const isAway =
    name === "PrismaClientInitializationError" || is(AWAY_CODES, AWAY_KINDS, AWAY_STATES);
  return isAway ? databaseAway(error) : undefined;
}
