import type { ValueField } from "../schema/data-model.js";
import type { HookName, ModelOperation } from "./model-api.js";

export type WriteOperation = Exclude<ModelOperation, "findMany" | "findOne">;

/** The weakest way to run a write so that no other transaction gets between it and its checks. */
export type Isolation =
  | "atomic"
  | "repeatableRead"
  | "serializable"
  | "repeatableWithoutWaits"
  | "serializableWithoutWaits";

/** What a call may turn out to have: a rule on stored rows or on written ones, a parent, a ruled link. */
export type Need = "rule" | "after" | "ways" | "parent" | "links";

/** One step of a write. Each kind has one template. */
export type WriteStep =
  /** Ahead of the transaction. With `hash-ahead`, a later `use-hashes` puts them in. */
  | { kind: "hash-passwords" | "hash-ahead" | "use-hashes"; field: ValueField }
  | { kind: "enter-parent" }
  /** Reads the row under its rule, and ends the write if there is none. */
  | { kind: "load-old"; isWhole: boolean }
  | { kind: "choose-rule-after" }
  | { kind: "check-links" }
  | { kind: "hook"; name: HookName }
  /** Asks the database for a default that it would not tell after the insert. */
  | { kind: "make-key"; field: ValueField; expression: string }
  | { kind: "judge-relations-first" }
  | { kind: "drop-links"; of: "old" | "keys" }
  | { kind: "move-links" }
  | { kind: "insert" | "update" | "delete"; isWhole: boolean; isByKey: boolean }
  | { kind: "check-row" }
  /** Reads the row again, as its hooks have left it. */
  | { kind: "reload" }
  /** Fails if a hook has swallowed an error that ended the transaction, which a commit would not tell. */
  | { kind: "confirm" }
  | { kind: "limit-rows"; of: "data" | "keys" }
  | { kind: "load-keys"; isInTurn: boolean; isLimited: boolean }
  /** Reads the rows that a bulk delete answers with. */
  | { kind: "load-shown" }
  /** Runs the single operation's steps for each row. With `reloadsCaller`, under a fresh rule. */
  | { kind: "each-row"; reloadsCaller: boolean }
  | { kind: "insert-many"; keysFrom: "returning" | "data" | "each" }
  | { kind: "update-many" | "delete-many" }
  | { kind: "update-batches"; isIsolated: boolean }
  | { kind: "delete-batches" }
  | { kind: "check-rows" };

/** How a service runs one of its writes, for every route and for calls from code. */
export interface WritePlan {
  /** The first of which the call has a need applies; `needs: []` always does. With none, no transaction. */
  transactions: { needs: Need[]; isolation: Isolation }[];
  /** The steps ahead of the transaction, and those in it. */
  ahead: WriteStep[];
  steps: WriteStep[];
}
