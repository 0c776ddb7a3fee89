import { randomUUID } from "node:crypto";
import type { Operand } from "./mysql-placeholders.js";
import { operandsOf, rewrite } from "./mysql-placeholders.js";
import type { Send, Statement } from "./statements.js";

// MySQL refuses to compare a column with text that its character set cannot hold, such as an emoji
// in utf8mb3. The answer is plain, though: no row has that text.

/** "Illegal mix of collations", and MySQL 8's "Conversion impossible for parameter". */
const REFUSALS = [1267, 1270, 1271, 3854, 3988];
/** The most statements that are spent on finding the text at fault. */
const MAX_PROBES = 200;
/** Text that fits every character set, and that no row holds. */
const NO_MATCH = randomUUID();

function isRefusal(error: unknown): boolean {
  const { cause } = error as { cause?: { code?: unknown } };
  return REFUSALS.includes(Number(cause?.code));
}

/** The statement, in which no column can refuse these operands. */
function defused(statement: Statement, operands: readonly Operand[]): Statement {
  const args = [...statement.args];
  // A collation on one item would hold for its whole list.
  for (const { index, isListed } of operands) if (isListed) args[index] = NO_MATCH;
  const single = operands.filter(({ isListed }) => !isListed);
  const sql = rewrite(statement.sql, single, () => "CONVERT(? USING utf8mb4) COLLATE utf8mb4_bin");
  return { ...statement, sql, args };
}

/** Sends a refused statement again, so that it does compare. Any other error is thrown on. */
export async function retryUnfitText<Result>(
  error: unknown,
  statement: Statement,
  send: Send<Result>,
): Promise<Result> {
  if (!isRefusal(error)) throw error;
  const suspects = operandsOf(statement.sql).filter(({ index }) => {
    const value = statement.args[index];
    return typeof value === "string" && /\P{ASCII}/u.test(value);
  });
  let probes = 0;

  // The error does not say which operand it means, and the others must keep their collations.
  async function unfit(group: readonly Operand[]): Promise<Operand[]> {
    if (++probes > MAX_PROBES) throw error;
    const tried = new Set(group);
    const others = suspects.filter((operand) => !tried.has(operand));
    const probe = defused(statement, others);
    try {
      await send({ ...probe, sql: `EXPLAIN ${probe.sql}` });
      return [];
    } catch (refusal) {
      if (!isRefusal(refusal)) return [];
    }
    if (group.length < 2) return [...group];
    const half = Math.ceil(group.length / 2);
    return [...(await unfit(group.slice(0, half))), ...(await unfit(group.slice(half)))];
  }

  const found = await unfit(suspects);
  if (found.length === 0) throw error;
  return send(defused(statement, found));
}
