import type { Schemas } from "@create-routes/emit";

export type { Schema, Schemas } from "@create-routes/emit";

/** What the child process is asked to do. */
export interface Job {
  /** Text that stands in for the disk's, by absolute path. */
  files: [string, string][];
  /** Each has a validator as its export `validator`. */
  modules: string[];
  isEsm: boolean;
}

/** Sent once for each module, in order. The key sets it apart from what the user's code sends. */
export interface Report {
  validator: { schemas: Schemas } | { failure: string; stack?: string };
}
