import { keyText } from "../keys.js";
import type { Call } from "../service/call.js";
import { rowsOf } from "../service/call.js";

interface RawClient {
  $queryRawUnsafe(sql: string): Promise<{ made: unknown }[]>;
}

/**
 * MySQL does not tell which key a default has given a new row, and Prisma then fails with the row
 * stored. So this asks for the value of the default's `expression` first.
 */
export async function makeKey(step: Call, field: string, expression: string): Promise<void> {
  const column = step.model.columns[field];
  for (const row of rowsOf(step).filter((it) => it[field] === undefined)) {
    const [result] = await (step.db as RawClient).$queryRawUnsafe(`SELECT ${expression} AS made`);
    const made = result?.made;
    const isText = made instanceof Uint8Array && column?.kind !== "bytes";
    row[field] = column?.parse(isText ? Buffer.from(made).toString() : keyText(made));
    if (row[field] === undefined) {
      throw new Error(`The default of ${step.model.name}.${field} gave no ${column?.expected}.`);
    }
  }
}
