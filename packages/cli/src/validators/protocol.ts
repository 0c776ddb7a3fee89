export type Schema = Record<string, unknown>;

/** A validator as JSON Schema: what it takes, and what it gives. */
export interface Schemas {
  input: Schema;
  output: Schema;
  isClass: boolean;
}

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
