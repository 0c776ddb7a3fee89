import type { Signs } from "./error-signs.js";
import type { HttpError } from "../http-error.js";
import { forbidden, invalid } from "../http-error.js";

const TOO_LARGE = /^(P2029|54001|1153)$/;

/** Values that a column refuses, by Prisma's codes and kinds, then by those of each database. */
const BAD_VALUE = [
  /^P20(00|04|06|07|11|19|20|33)$/,
  /^(NullConstraintViolation|LengthMismatch|ValueOutOfRange|InvalidInputValue)$/,
  /^(22...|23000|23502|23514|44000|54...)$/,
  /^(1048|1118|126[34]|1292|1300|136[679]|1406|1411|1416|1441|1526|314[01]|3157|375[1-3]|3819|390[3-7]|4025)$/,
  /^(SQLITE_CONSTRAINT\w*|SQLITE_TOOBIG|SQLITE_MISMATCH|18|19|20|275|1299|3091)$/,
];
/** Prisma 6 has one code for these and for a stored value that it cannot read. */
const BAD_KEY = /Error creating UUID|Malformed ObjectID/;
const GENERATED_COLUMN = /^(428C9|1906|3105)$/;

/** A trigger's refusal: the usual codes, and the SQL states that no database takes for itself. */
const RAISED = /^(P0001|1644)$/;
const OWN_STATE = /^(45|P[1-9A-Z]|[A-EGI-OQ-RT-WYZ].)...$/;

/** A calculation that fails, such as a division by zero. */
const ARITHMETIC = /^(2201[2346EFG]|1365|1690)$/;
const OVERFLOW = /^(integer|smallint|bigint) out of range/;
/** A sequence at its end, and a row or an enum that does not match the schema. */
const OUR_DATA = /^nextval: |contained an invalid datetime value/;
const UNKNOWN_TO_ENUM = /invalid input value for enum/;
const UNCONVERTED = /^(?:invalid input .*?: "([^]+)"|Truncated incorrect \w+ value: '([^]+)')$/;

export interface Attempt {
  /** Whether the statement was to store a client's data. */
  hasData: boolean;
  /** All that the client sent, if that is known. */
  sent: unknown;
}

/** SQLite enforces `ON DELETE RESTRICT` by a trigger, so Prisma takes every trigger for a key. */
export function isSqliteRaise({ code, message }: Signs): boolean {
  const isTrigger = code === "1811" || code === "SQLITE_CONSTRAINT_TRIGGER";
  return isTrigger && !message.includes("FOREIGN KEY constraint failed");
}

/** The 4xx for input that the database refuses. Its own words may quote other rows, so they stay out. */
export function refusedInput(signs: Signs, attempt: Attempt): HttpError | undefined {
  const { is, message } = signs;
  if (is(TOO_LARGE) || message.includes("Expression tree is too large")) {
    return invalid("", "The query is too large for the database. Ask for fewer rows or values.");
  }
  if (is(RAISED) || OWN_STATE.test(signs.state) || isSqliteRaise(signs)) {
    return invalid("", "A rule of the database refuses this.");
  }
  if (message.includes("new row violates row-level security policy")) return forbidden();
  if (is(GENERATED_COLUMN) || /cannot (INSERT into|UPDATE) generated column/.test(message)) {
    return signs.isRaw ? undefined : invalid("", "A field that the database computes was sent.");
  }
  if (!isBadValue(signs, attempt)) return undefined;
  return invalid("", "The database cannot take this input: a value is out of range or malformed.");
}

/** The same codes stand for faults of stored data and of the app's SQL, which no client can mend. */
function isBadValue({ is, message, isRaw }: Signs, { hasData, sent }: Attempt): boolean {
  // In a plain write, only a check or a computed column calculates, and from the row's values.
  if (is(ARITHMETIC) || OVERFLOW.test(message)) return hasData && !isRaw;
  if (is(/^2200H$/) || OUR_DATA.test(message)) return false;
  if (is(/^P2023$/)) return BAD_KEY.test(message);
  if (!isRaw) return is(...BAD_VALUE) && !UNKNOWN_TO_ENUM.test(message);
  const [, postgres, mysql] = UNCONVERTED.exec(message) ?? [];
  const quoted = postgres ?? mysql;
  if (quoted !== undefined && sent !== undefined && !mentions(sent, quoted)) return false;
  return is(...BAD_VALUE, /^1265$/);
}

function mentions(sent: unknown, text: string): boolean {
  const wanted = text.toLowerCase();
  const pending = new Set([sent]);
  for (const value of pending) {
    if (typeof value !== "object" || value === null) {
      const given = String(value).toLowerCase();
      if (given.includes(wanted) || Number(given) === Number(text)) return true;
    } else if (!(value instanceof Uint8Array)) {
      for (const item of Object.values(value)) pending.add(item);
    }
  }
  return false;
}
