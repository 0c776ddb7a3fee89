/** What the database says of a constraint: columns, an index's name, or nothing at all. */
export type Constraint = readonly string[] | string | undefined;

interface DriverCause {
  kind?: string;
  originalCode?: string;
  originalMessage?: string;
  /** The SQL state, on MySQL. */
  state?: string;
  constraint?: { fields?: string[]; index?: string };
}

/** Prisma's errors are told apart by shape, which is alike in Prisma 6 and 7. */
export interface DatabaseError {
  name?: string;
  code?: unknown;
  message?: string;
  cause?: unknown;
  meta?: {
    target?: Constraint;
    constraint?: Constraint;
    modelName?: string;
    /** Of raw SQL in Prisma 6: the database's own code and words. */
    code?: string;
    message?: string;
    driverAdapterError?: { cause?: DriverCause };
  };
}

/** What an error tells of itself, from wherever its version of Prisma keeps that. */
export interface Signs {
  /** Tries each pattern on Prisma's code, the driver's kind of error, and the database's code. */
  is: (...patterns: RegExp[]) => boolean;
  /** The database's own code. */
  code: string;
  /** The SQL state, where the driver passes it on. */
  state: string;
  message: string;
  constraint: Constraint;
  /** It comes from raw SQL, not from a query that Prisma wrote. */
  isRaw: boolean;
}

/** Prisma 6's native engine tells a code that it does not know only in the message. */
const TOLD = /\b(?:Postgres|Mysql|Server)Error \{ code: (?:"(\w+)"|(\d+)(?:.*\bstate: "(\w+)")?)/;

export function signsOf(error: DatabaseError): Signs {
  const { meta, message = "" } = error;
  const cause = meta?.driverAdapterError?.cause ?? (error.cause as DriverCause | undefined);
  const [, postgres, mysql, mysqlState] = TOLD.exec(message) ?? [];
  const code = cause?.originalCode ?? meta?.code ?? postgres ?? mysql ?? "";
  const all = [String(error.code), cause?.kind ?? "", code];
  return {
    is: (...patterns) => patterns.some((pattern) => all.some((sign) => pattern.test(sign))),
    code,
    state: cause?.kind === "postgres" ? code : (cause?.state ?? postgres ?? mysqlState ?? ""),
    message: cause?.originalMessage ?? meta?.message ?? message,
    constraint:
      cause?.constraint?.fields ?? cause?.constraint?.index ?? meta?.target ?? meta?.constraint,
    isRaw: error.code === "P2010",
  };
}
