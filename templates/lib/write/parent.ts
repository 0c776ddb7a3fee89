import type { Call } from "../service/call.js";
import { rowsOf, without } from "../service/call.js";

/** For a create under a parent in the URL: checks that parent, and points the new row at it. */
export async function enterParent(step: Call): Promise<void> {
  const key = await step.access.parent?.(step.db as never);
  if (!key) return;
  for (const row of rowsOf(step)) Object.assign(row, key);
  step.sent = step.sent.map((row) => without(row, key));
}
