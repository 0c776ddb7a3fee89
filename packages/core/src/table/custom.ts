import type { Code } from "../config/value.js";
import type { Segment } from "./path.js";
import type { UploadOperation } from "./settings.js";

/** One entry of `routes`. The routes that its optional parts give all share it. */
export interface CustomTarget {
  kind: "custom";
  /** Its key, with one space: `POST /reports/generate`. */
  key: string;
  /** From its path alone, so that no other route changes it: `post-reports-generate`. */
  name: string;
  /** Its folder among the user's modules: `reports`. */
  module: string;
  /** Every path that it answers. */
  paths: Segment[][];
  /** Without one, a stub is written. */
  handler?: Code;
}

export interface UploadTarget {
  kind: "upload";
  operation: UploadOperation;
  /** A nested `uploadDir`, which the path spells out in place of `:kind`. */
  folder?: string;
}
