import { anyOf } from "../query/condition.js";
import { forbidden } from "../http-error.js";
import { inBatches, selectOnly } from "../keys.js";
import type { Row, Where } from "../model.js";
import { noRows, unlessEmpty } from "../model.js";
import type { Call } from "../service/call.js";
import { narrow } from "../service/unique.js";

/** Throws unless every written row meets the rule for after the write. That undoes them. */
export async function requireRuleAfter(
  { model, after }: Call,
  keys: readonly object[],
  count: (where: object) => Promise<number>,
): Promise<void> {
  if (!after) return;
  const counts = await inBatches(keys as Row[], model.key, (batch) =>
    count({ AND: [batch, after] }),
  );
  if (counts.reduce((sum, part) => sum + part, 0) < keys.length) throw forbidden();
}

/** Of several routes' rules for after an update, keeps those of the routes that allow the old row. */
export async function chooseRuleAfter(step: Call): Promise<void> {
  const { model, access, asked } = step;
  if (!access.ways) return;
  const open: (Where | true)[] = [];
  for (const { rows, after } of access.ways) {
    const found = await model.findMany({
      where: narrow(asked, rows),
      select: selectOnly(model.key),
    });
    if (found.length > 0) open.push(unlessEmpty(after) ?? true);
  }
  const after = anyOf(open);
  step.after = after === true ? undefined : after || noRows(model);
}
