import type { Model } from "../schema/data-model.js";

export interface ModelApi {
  model: Model;
  /** Names of the fields and relations that no response or query may show. */
  hidden: ReadonlySet<string>;
}

export interface ModelTarget {
  kind: "model";
}
