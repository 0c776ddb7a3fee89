import type { Model, RelationField, UniqueKey, ValueField } from "../schema/data-model.js";
import type { Span } from "../source/span.js";
import type { OptionLayer } from "./options.js";
import type { Rule, SetOperand } from "./rule.js";

export const OPERATIONS = [
  "findMany",
  "createOne",
  "createMany",
  "updateMany",
  "deleteMany",
  "findOne",
  "updateOne",
  "deleteOne",
] as const;
export type ModelOperation = (typeof OPERATIONS)[number];

/** A model as clients see it, through whichever route. */
export interface ModelApi {
  model: Model;
  /** Its folder, in the output and among the user's modules. */
  name: string;
  /** What the config says for all of its routes. */
  options?: OptionLayer;
  /** No query may reach it. */
  isDisabled: boolean;
  /** Names of the fields and relations that no response or query may show. */
  hidden: ReadonlySet<string>;
  /** The fields that a body may have. */
  writable: ValueField[];
  /** Names among `writable` that are read-only, and in a body only when an upload puts them there. */
  uploadOnly?: string[];
  /** The many-to-many relations that a body may change. */
  links: RelationField[];
  /** Names that the config lists under `writable`. */
  opened: ReadonlySet<string>;
  /** Names among `writable` and `links` that could raise a caller's rights. */
  adminOnly: string[];
  /** Which of its rows a caller may see through a relation. */
  readRule: Rule;
  /** Which of its rows a caller may point a foreign key or a link at. */
  linkRule: Rule;
  /** The hooks that its module exports. */
  hooks: ReadonlySet<HookName>;
  /** What its service asks of a call from code, for each operation that it can have. */
  service: Partial<Record<ModelOperation, ServiceRule>>;
  /** Its `set`, without what only a URL can give. */
  set: ModelTarget["set"];
}

export const HOOKS = ["creating", "created", "updating", "updated", "deleting", "deleted"] as const;
export type HookName = (typeof HOOKS)[number];

/** An operation's rule where there is no URL: that of any of its routes. */
export interface ServiceRule {
  needsLogin: boolean;
  /** What the caller alone decides. The other parts count on it. */
  caller: Rule;
  /** The stored rows that it may reach. */
  rows: Rule;
  /** The rows outside of `rows` that are denied. Others, and all without it, look missing. */
  visible?: Rule;
  /** What a row must meet once it is written. */
  after: Rule;
  /** For an update whose routes differ in `after`: each one's, with the rows that it is for. */
  ways?: Pick<ServiceRule, "rows" | "after">[];
}

/** A field of a row that the URL gives. */
export interface KeyParam {
  field: ValueField;
  param: string;
}

/** The routes of a model under one path: its automatic ones, or those of a resource. */
export interface Collection {
  api: ModelApi;
  /** Unique within the model's folder: `task`, `project-task`. */
  name: string;
  isResource: boolean;
  /** The last segment of a resource's key. */
  span?: Span;
  /** Identifies a row. Empty for a view without a unique field. */
  params: KeyParam[];
  /** The constraint that `params` stand for, with the parent's key where that is part of it. */
  unique?: UniqueKey;
  parent?: Parent;
}

export interface Parent {
  collection: Collection;
  /** From the child to the parent. */
  relation: RelationField;
  /** What the parent must meet, its own ancestors included: `row` else 403, `filter` else 404. */
  row: Rule;
  filter: Rule;
  /** What it and its ancestors ask of the caller. A route's own `access` includes this. */
  needsLogin: boolean;
  caller: Rule;
}

export interface ModelTarget {
  kind: "model";
  api: ModelApi;
  collection: Collection;
  operation: ModelOperation;
  /** What stands in for `fields` and `sort` in a request that has none. */
  defaults?: { fields?: string; sort?: string };
  /** On a create, what the server fills in. */
  set: { field: ValueField; operand: SetOperand }[];
}
