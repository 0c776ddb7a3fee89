import { matching, rename } from "../keys.js";
import type { Model, Row, Where } from "../model.js";
import { own } from "../model.js";
import type { Call } from "../service/call.js";
import { rowsOf } from "../service/call.js";
import { existing, targetsOf } from "../database/targets.js";

/**
 * A rule is tested after the write, when a new membership could be the very row that lets it in.
 * So this decides ahead of the write what the rule asks of related rows, and leaves a condition
 * on the written row alone. An updated row must also meet the rule as things then stand.
 */
export async function judgeRelationsFirst(step: Call): Promise<void> {
  const { model, after, operation } = step;
  if (!after) return;
  const updated = operation.startsWith("update") ? (step.where as Where) : undefined;
  const judged = await withRelationsJudged(model, after, rowsOf(step), updated);
  step.after = updated ? { AND: [judged, after] } : judged;
}

/** The rule, with each test of a related row replaced by the foreign keys that pass it now. */
export async function withRelationsJudged(
  model: Model,
  rule: object,
  data: Row[],
  updated?: Where,
): Promise<Where> {
  const conditions: Where[] = [];
  for (const [name, value] of Object.entries(rule) as [string, Where | Where[] | null][]) {
    const relation = own(model.relations, name);
    const { from = [], to = [] } = relation ?? {};
    if (value && ["AND", "OR", "NOT"].includes(name)) {
      const parts = [value].flat().map((part) => withRelationsJudged(model, part, data, updated));
      conditions.push({ [name]: await Promise.all(parts) });
    } else if (!relation || from.length === 0 || !value || !asksOfRow(value)) {
      conditions.push({ [name]: value });
    } else {
      const candidates = await targetsOf(model, relation, data, updated);
      const asked = ((value as Where).is ?? value) as Where;
      const passing = await existing(relation.model(), candidates, to, asked);
      conditions.push(
        matching(
          passing.map((row) => rename(row, to, from)),
          from,
        ),
      );
    }
  }
  return conditions.length > 1 ? { AND: conditions } : { ...conditions[0] };
}

/** As against asking whether there is a related row at all. */
function asksOfRow(filter: object): boolean {
  return !("isNot" in filter) && !("is" in filter && filter.is === null);
}
