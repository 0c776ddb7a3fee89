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
  /^(P10(0[0-3]|08|1[017])|P202[48]|P2037|ECONN\w+|ETIMEDOUT|EPIPE|ENOTFOUND|EHOSTUNREACH|EAI_AGAIN)$/;
const AWAY_KINDS = /^(DatabaseNotReachable|ConnectionClosed|SocketTimeout|TooManyConnections)$/;
/** SQL states for a lost connection, exhausted resources and a shutdown; MariaDB's pool time-out. */
const AWAY_STATES = /^(08...|53...|57P0.|45028)$/;
const AWAY_MESSAGES = /^(Connection terminated|timeout exceeded when trying to connect)/;

const UNIQUE = /^(P2002|UniqueConstraintViolation|23505|1062|1555|2067)$/;
const FOREIGN_KEY = /^(P2003|P2014|ForeignKeyConstraintViolation|23503|1451|1452|787)$/;
const DEADLOCK = /^(P2034|TransactionWriteConflict|40P01|40001|1213)$/;

/** Values that a column refuses, and queries too large for the database. */
const INPUT_CODES = /^P20(00|05|06|07|11|19|20|23|29|33)$/;
const INPUT_KINDS = /^(NullConstraintViolation|LengthMismatch|ValueOutOfRange|InvalidInputValue)$/;
/** SQL states for a bad value and a failed CHECK, then the same of SQLite and MySQL. */
const INPUT_STATES =
  /^(22...|23514|54...|SQLITE_CONSTRAINT\w*|SQLITE_TOOBIG|1264|1292|1366|3819|4025)$/;

/** For `.catch()` on an update or delete: null when its `where` matched no row. */
export function nullIfUnmatched(error: unknown): null {
  if ((error as DatabaseError | undefined)?.code === "P2025") return null;
  throw error;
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
    return AWAY_MESSAGES.test(error.message ?? "") ? databaseAway(error) : undefined;
  }
  const code = String(error.code);
  const cause = meta?.driverAdapterError?.cause ?? (error.cause as DriverCause | undefined);
  const signs = [code, cause?.kind ?? "", cause?.originalCode ?? meta?.code ?? ""];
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
  if (is(DEADLOCK)) {
    return new HttpError(409, "WriteConflict", "Another request changed these rows. Try again.");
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
