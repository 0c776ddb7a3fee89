import type { Row } from "../model.js";

/** What a rule grants one caller. A part that is left out does not restrict. */
export interface Access<Where> {
  /** The rows that the operation may reach. */
  rows?: Where;
  /** A row outside of `rows` is a 403 if it is among these, and else looks missing. */
  visible?: Where;
  /** What a row must meet once it is written. */
  after?: Where;
  /** In place of `after`, if routes differ in it: a row must end as a route that it began in asks. */
  ways?: { rows?: Where; after?: Where }[];
  /** The fields that this caller may not write, for not being an admin. */
  adminOnly?: readonly string[];
}

/** A route's own rule, which takes the place of its service's, and what else it has decided. */
export interface RouteAccess<Where> extends Access<Where> {
  /** What `set` puts in a new row. */
  fixed?: Row;
  /** Checks the parent in the URL, and gives the foreign key to it. */
  parent?(tx: never): Promise<Row>;
  /** Clients can send no link that a rule guards, and an interceptor's are trusted. */
  skipsLinks?: true;
  /** The fields by which a 404 names the row, if not its key. */
  key?: readonly string[];
  /** In place of a 403 or 404. */
  refusal?: () => Error;
  /** How many rows of a bulk write to give, and for a delete which. */
  shown?: { take: number; orderBy: object[] };
}

export interface Log {
  error(details: object, message: string): void;
}

/** A route has checked its caller, and has put the rules of relations into its query. */
export interface RouteContext<Where> {
  route: RouteAccess<Where>;
  user: unknown;
  log: Log | undefined;
  tx: object | undefined;
}

/** The context in which a controller calls a service. */
export function viaRoute<Where = never>(
  req: object,
  route: RouteAccess<Where> = {},
  tx?: object,
): RouteContext<Where> {
  const { user, log } = req as { user?: unknown; log?: Log };
  return { route, user, log, tx };
}
