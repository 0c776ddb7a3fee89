import { identity } from "../keys.js";
import type { Model, Row, Where } from "../model.js";
import { existing } from "../database/targets.js";

/** Applies a rule to a required to-one relation that is loaded, since Prisma takes no `where` there. */
export async function nullUnreadable(
  rows: Row[],
  name: string,
  model: Model,
  rule: Where,
): Promise<void> {
  const { key } = model;
  const holders = rows.filter((row) => row[name]);
  const related = holders.map((row) => row[name] as Row);
  const found = await existing(model, related, key, rule);
  const readable = new Set(found.map((row) => identity(row, key)));
  for (const row of holders) {
    if (!readable.has(identity(row[name] as Row, key))) row[name] = null;
  }
}
