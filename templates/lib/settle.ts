import { matching, rename } from "./keys.js";
import type { Model, Row, Where } from "./model.js";
import { own } from "./model.js";
import { existing, targetsOf } from "./targets.js";

/**
 * A rule is tested after the write, when a new membership could be the very row that lets it in.
 * So this decides ahead of the write what the rule asks of related rows, and leaves a condition
 * on the written row alone.
 */
export async function settleRelations<Rule extends object>(
  model: Model,
  rule: Rule,
  data: Row | Row[],
  updated?: Where,
): Promise<Rule> {
  const conditions: Where[] = [];
  for (const [name, value] of Object.entries(rule) as [string, Where | Where[] | null][]) {
    const relation = own(model.relations, name);
    const { from = [], to = [] } = relation ?? {};
    if (value && ["AND", "OR", "NOT"].includes(name)) {
      const parts = [value].flat().map((part) => settleRelations(model, part, data, updated));
      conditions.push({ [name]: await Promise.all(parts) });
    } else if (!relation || from.length === 0 || !value || !asksOfRow(value)) {
      conditions.push({ [name]: value });
    } else {
      const candidates = await targetsOf(model, relation, [data].flat(), updated);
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
  return (conditions.length > 1 ? { AND: conditions } : { ...conditions[0] }) as Rule;
}

/** As against asking whether there is a related row at all. */
function asksOfRow(filter: object): boolean {
  return !("isNot" in filter) && !("is" in filter && filter.is === null);
}
