import type { Access, RouteContext } from "./access.js";
import type { Exposure, Payload, Selected, Spelt, Stored } from "./selected.js";

/** What all services of an app share. */
export interface AppTypes extends Exposure {
  tx: object;
  user: unknown;
}

/** Prisma's types for one model. Those of operations that it cannot have are `never`. */
export interface ServiceTypes {
  app: AppTypes;
  payload: Payload;
  where: object;
  unique: object;
  select: object;
  orderBy: object;
  create: object;
  createMany: object;
  update: object;
  updateMany: object;
  /** The fields that `set` or the `creating` hook fills. */
  filled: string;
}

/** On whose behalf a service acts, and in which transaction. */
export type CallContext<App extends AppTypes> = { tx?: App["tx"] | undefined } & (
  | { user: App["user"] | undefined; system?: never }
  | { system: true; user?: never }
);

export type AnyContext<T extends ServiceTypes> = CallContext<T["app"]> | RouteContext<T["where"]>;

/** An operation's rule for a call from code. It throws if the caller may not use it at all. */
export type Rule<T extends ServiceTypes> = (
  user: T["app"]["user"] | undefined,
) => Access<T["where"]>;

/** The rows of a bulk write, which also tell their number as Prisma's result does. */
export type Written<Row> = Row[] & { readonly count: number };

type Row<T extends ServiceTypes, Select> = Selected<T["app"], T["payload"], Select>;

interface Selecting<T extends ServiceTypes, Select> {
  select?: (Select & NoInfer<Spelt<T["payload"], Select>>) | undefined;
}

interface Page<T extends ServiceTypes> {
  where?: T["where"] | undefined;
  orderBy?: T["orderBy"] | T["orderBy"][] | undefined;
  skip?: number | undefined;
  take?: number | undefined;
}

type Unfilled<Data, Name> = Omit<Data, Name & string> & Partial<Pick<Data, Name & keyof Data>>;

type One<T extends ServiceTypes, Args> = <const Select extends T["select"] = never>(
  context: AnyContext<T>,
  args: Args & Selecting<T, Select>,
) => Promise<Row<T, Select>>;

type Many<T extends ServiceTypes, Args> = <const Select extends T["select"] = never>(
  context: AnyContext<T>,
  args: Args & Selecting<T, Select>,
) => Promise<Written<Row<T, Select>>>;

/** The type of each export of a model's service. */
export interface Service<T extends ServiceTypes> {
  findMany: <const Select extends T["select"] = never>(
    context: AnyContext<T>,
    args?: Page<T> & Selecting<T, Select>,
  ) => Promise<Row<T, Select>[]>;
  count: (context: AnyContext<T>, args?: Pick<Page<T>, "where">) => Promise<number>;
  findOne: One<T, { where: T["unique"] }>;
  createOne: One<T, { data: Unfilled<T["create"], T["filled"]> }>;
  createMany: Many<T, { data: Unfilled<T["createMany"], T["filled"]>[] }>;
  updateOne: One<T, { where: T["unique"]; data: T["update"] }>;
  updateMany: Many<T, { where: T["where"]; data: T["updateMany"] }>;
  deleteOne: One<T, { where: T["unique"] }>;
  deleteMany: Many<T, { where: T["where"] }>;
}

/** What every hook gets. */
export interface HookContext<App extends AppTypes> {
  /** The write's transaction. */
  tx: App["tx"];
  /** Undefined for an anonymous caller, and in a call with `system: true`. */
  user: App["user"] | undefined;
  /** Runs `effect` once, after the outermost commit. If it fails, that is logged. */
  afterCommit: (effect: () => unknown) => void;
}

export type Hook<T extends ServiceTypes, Given> = (args: HookContext<T["app"]> & Given) => unknown;

/** The type of each export that a model's hooks module may have. */
export interface Hooks<T extends ServiceTypes, Whole = Stored<T["payload"]>> {
  /** Before the insert. It may change `data` in place. */
  creating: Hook<T, { data: T["create"] }>;
  /** After the insert has passed its rule. */
  created: Hook<T, { row: Whole }>;
  /** Once the old row has passed its rule. It may change `data` in place. */
  updating: Hook<T, { old: Whole; data: T["update"] }>;
  /** After the update has passed its rule. */
  updated: Hook<T, { old: Whole; row: Whole }>;
  /** Before the delete, once the row has passed its rule. */
  deleting: Hook<T, { old: Whole }>;
  deleted: Hook<T, { old: Whole }>;
}
