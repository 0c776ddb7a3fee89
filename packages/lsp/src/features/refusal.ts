import type { Span } from "@create-routes/core";
import { relativePath } from "@create-routes/core";
import type { Snapshot } from "../workspace/snapshot.js";

/** The user is told the message, and nothing changes. */
export class Refusal extends Error {}

/** A refusal because of code that a rename cannot change with certainty. */
export function refusalAt(snapshot: Snapshot, span: Span, reason: string): Refusal {
  const file = relativePath(snapshot.project.root, span.file);
  return new Refusal(`${file}:${snapshot.range(span).start.line + 1} ${reason}`);
}
