import { forbidden, HttpError } from "../http-error.js";
import { rename, selectOnly } from "../keys.js";
import type { Row, Where } from "../model.js";
import { unlessEmpty } from "../model.js";
import type { Access } from "../service/access.js";
import type { Call } from "../service/call.js";
import { byKey, narrow } from "../service/unique.js";
import { copyOf } from "./copy.js";

/** Each row's hooks run in the one transaction, which must not last for ever. */
export const MAX_HOOKED_ROWS = 1000;

/** The steps that write one row, as the single operation has them. */
type OneRow = (step: never) => Promise<object | null>;

/** The rule for the caller as they are now, where it reads rows of theirs that the write changes. */
type Rejudge<C extends Call> = (
  user: NonNullable<C["user"]>,
  tx: C["db"],
) => Promise<Access<object>>;

export function limitHookedRows({ model }: Call, rows: readonly unknown[]): void {
  if (rows.length <= MAX_HOOKED_ROWS) return;
  const message = `A bulk write of ${model.name} takes ${MAX_HOOKED_ROWS} rows at most. Write them in parts.`;
  throw new HttpError(400, "TooManyRows", message);
}

/** Creates rows in turn, so that each meets the hooks and the rule as a single create would. */
export async function createEach<C extends Call>(
  step: C,
  insert: OneRow,
  rejudge?: Rejudge<C>,
): Promise<object[]> {
  const keys: object[] = [];
  for (const [index, data] of (step.data as Row[]).entries()) {
    const sent = step.sent.slice(index, index + 1);
    const row = await insert({ ...(await nextTurn(step, index, rejudge)), data, sent } as never);
    if (row) keys.push(row);
  }
  return keys;
}

/** Updates or deletes rows in turn. One that its turn finds denied fails them all. */
export async function changeEach<C extends Call>(
  step: C,
  keys: readonly object[],
  change: OneRow,
  rejudge?: Rejudge<C>,
): Promise<object[]> {
  const { model } = step;
  const written: object[] = [];
  for (const [index, key] of (keys as Row[]).entries()) {
    const turn = await nextTurn(step, index, rejudge);
    const asked = rename(key, model.key, model.key);
    const rule = turn.rule as Where | undefined;
    const [where, unique] = [narrow(asked, rule), narrow(byKey(model, key), rule)];
    const row = await change({ ...turn, asked, where, unique, data: copyOf(step.data) } as never);
    if (row) written.push(row);
    // Or else it has gone with an earlier row, by a cascade or a hook.
    else if ((await model.findMany({ where: asked, select: turn.select })).length > 0) {
      throw forbidden("Once some of these rows are written, you may not write the others.");
    }
  }
  return written;
}

async function nextTurn<C extends Call>(
  step: C,
  index: number,
  rejudge?: Rejudge<C>,
): Promise<Call> {
  const turn = { ...step, select: selectOnly(step.model.key) };
  if (!rejudge || index === 0 || step.by === "system" || !step.user) return turn;
  const { rows, after } = (await rejudge(step.user, step.db)) as Access<Where>;
  return { ...turn, rule: unlessEmpty(rows), after: unlessEmpty(after) };
}
