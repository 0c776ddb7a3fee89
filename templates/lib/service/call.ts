import type { Model, Row, Where } from "../model.js";
import { unlessEmpty } from "../model.js";
import type { Apart } from "../read/apart.js";
import { setApart } from "../read/apart.js";
import type { Scope } from "../write/transaction.js";
import { scopeFor } from "../write/transaction.js";
import type { Log, RouteAccess } from "./access.js";
import type { Args } from "./code-args.js";
import { fromCode } from "./code-args.js";
import type { Choice } from "./code-select.js";
import { readingThrough } from "./reading-through.js";
import type { AnyContext, Rule, ServiceTypes } from "./types.js";
import { flatten, narrow } from "./unique.js";

interface DataOf<T extends ServiceTypes> {
  findMany: undefined;
  count: undefined;
  findOne: undefined;
  createOne: T["create"];
  createMany: T["createMany"][];
  updateOne: T["update"];
  updateMany: T["updateMany"];
  deleteOne: undefined;
  deleteMany: undefined;
}

export type Operation = keyof DataOf<ServiceTypes>;

/** One call of a service, with the caller's rule worked into its arguments. */
export interface Call<T extends ServiceTypes = ServiceTypes, Op extends Operation = Operation> {
  operation: Operation;
  by: "route" | "user" | "system";
  user: T["app"]["user"] | undefined;
  log: Log | undefined;
  /** The Prisma client, or the transaction that the call is in. `model` reads through it. */
  db: T["app"]["tx"];
  model: Model;
  scope: Scope | undefined;
  access: RouteAccess<Where>;
  /** The parts of `access` that restrict anything. */
  rule: T["where"] | undefined;
  after: T["where"] | undefined;
  /** The rows that were asked for, whatever the rule. */
  asked: Where;
  /** Those of them that the rule allows; and the same for `update` and `delete`. */
  where: T["where"];
  unique: T["unique"];
  select: T["select"];
  orderBy: T["orderBy"][];
  skip: number;
  take: number;
  /** What is to be stored, and the part of each row of it that came from the caller. */
  data: DataOf<T>[Op];
  sent: Row[];
  /** For a route: the lists that were taken out of `select`, and are still to load. */
  apart: Apart | undefined;
  /** For a call from code: what is left to do to the rows. */
  choice: Choice | undefined;
}

/** The values of the model's `set` for a row from code. An undefined one fills nothing. */
type Fill<T extends ServiceTypes> = (user: T["app"]["user"] | undefined, row: Row) => Row;

type Begin<T extends ServiceTypes> = <Op extends Operation>(
  operation: Op,
  context: AnyContext<T>,
  args: Args | undefined,
  rule?: Rule<T>,
  fill?: Fill<T>,
) => Call<T, Op>;

/** Makes the function with which each operation of a model's service begins. */
export function callsTo<T extends ServiceTypes>(
  table: Model,
  client: () => T["app"]["tx"],
): Begin<T> {
  return (operation, context, given = {}, rule, fill) => {
    const { route, system, user, log, tx } = context as Partial<Context>;
    if (!route && system !== true && !("user" in context)) {
      throw new TypeError(
        `${operation} of the ${table.name} service needs { user } or { system: true } as its first argument.`,
      );
    }
    const by = route ? "route" : system === true ? "system" : "user";
    const access = (route ?? (by === "user" && rule ? rule(user) : {})) as RouteAccess<Where>;
    const { shown } = access;
    const scope = scopeFor(tx === client() ? undefined : tx);
    const model = scope ? readingThrough(scope.tx, table) : table;
    const {
      where = {},
      select,
      data,
      choice,
      ...page
    } = route
      ? { ...given, ...(shown && { take: shown.take, orderBy: shown.orderBy }), choice: undefined }
      : fromCode(operation, given, model, { user, isSystem: by === "system" }, access);
    const [rows, asked] = [unlessEmpty(access.rows), flatten(model, where as Where)];
    const apart = route && operation !== "count" ? listsApart(model, select) : undefined;
    const sent = data ? ([data].flat() as Row[]) : [];
    const filled = sent.map((row) =>
      route ? { ...row, ...route.fixed } : withDefaults(row, fill?.(user, row)),
    );
    return {
      operation,
      by,
      user,
      log,
      db: scope?.tx ?? client(),
      model,
      scope,
      access,
      rule: rows,
      after: unlessEmpty(access.after),
      asked,
      where: narrow(asked, rows),
      unique: narrow(where as Where, rows),
      select: apart?.select ?? select,
      apart,
      orderBy: page.orderBy,
      skip: page.skip,
      take: page.take,
      data: Array.isArray(data) ? filled : filled[0],
      sent: route?.fixed ? sent.map((row) => without(row, route.fixed)) : sent,
      choice,
    } as Call<T, typeof operation>;
  };
}

interface Context {
  route: RouteAccess<Where>;
  system: unknown;
  user: unknown;
  log: Log;
  tx: object;
}

function listsApart(model: Model, select: object | undefined): Apart | undefined {
  // Most requests include nothing.
  if (!select || Object.values(select).every((value) => value === true)) return undefined;
  const apart = setApart(model, select);
  return apart.parts.length > 0 ? apart : undefined;
}

function withDefaults(row: Row, defaults: Row = {}): Row {
  const missing = Object.entries(defaults).filter(([name]) => row[name] === undefined);
  return { ...row, ...Object.fromEntries(missing) };
}

/** The row without the fields that `other` has. */
export function without(row: Row, other: Row = {}): Row {
  return Object.fromEntries(Object.entries(row).filter(([name]) => !Object.hasOwn(other, name)));
}

/** The rows of `data`, whether the write is of one or of several. */
export function rowsOf({ data }: Pick<Call, "data">): Row[] {
  return data ? ([data].flat() as Row[]) : [];
}
