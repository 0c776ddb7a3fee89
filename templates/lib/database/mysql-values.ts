import type { PrismaMariaDb } from "@prisma/adapter-mariadb";
import { retryUnfitText } from "./mysql-charsets.js";
import { operandsOf, rewrite } from "./mysql-placeholders.js";
import type { Queryable, Send, Statement } from "./statements.js";
import { interceptStatements } from "./statements.js";

/** Rows come as an array. A write gives an object, which has no `meta`. */
type Result = unknown[][] & { meta?: { type: string }[] };

const DATE_TYPES = /^(NEW)?DATE|^TIMESTAMP/;

/** The type that holds a number which the driver sends as text, if it is one and there is such. */
function exactType(value: unknown, type: string | undefined): string | undefined {
  if (type !== "decimal" && type !== "bigint") return undefined;
  const [, whole, fraction = ""] = /^-?(\d+)(?:\.(\d+))?$/.exec(String(value)) ?? [];
  if (whole === undefined || (type === "bigint" && whole.length < 19)) return undefined;
  const fits = whole.length + fraction.length <= 65 && fraction.length <= 30;
  return fits ? `DECIMAL(65, ${fraction.length})` : undefined;
}

/** A number and a text may be compared as floating-point numbers, which keep 15 digits. */
function withExactNumbers(statement: Statement): Statement {
  const { sql, args, argTypes } = statement;
  const typeAt = (index: number): string | undefined =>
    exactType(args[index], argTypes[index]?.scalarType);
  if (!args.some((_, index) => typeAt(index))) return statement;
  const numbers = operandsOf(sql).filter(({ index }) => typeAt(index));
  return { ...statement, sql: rewrite(sql, numbers, ({ index }) => `CAST(? AS ${typeAt(index)})`) };
}

/**
 * The adapter reads `0001-01-01 00:00:00` as 2001, and throws on a zero. A date of zeros is
 * MySQL's word for none, and a month or a day of zero is taken for the first.
 */
function isoDate(text: string): string | null {
  if (text.startsWith("0000-00-00")) return null;
  return text.replaceAll("-00", "-01").replace(" ", "T");
}

function withIsoDates(result: Result): Result {
  for (const [index, { type }] of (result.meta ?? []).entries()) {
    if (!DATE_TYPES.test(type)) continue;
    for (const row of result) {
      const value = row[index];
      if (typeof value === "string") row[index] = isoDate(value);
    }
  }
  return result;
}

/** Mends the values that Prisma's adapter or the server gets wrong. */
export function withMysqlValues<Adapter extends PrismaMariaDb>(factory: Adapter): Adapter {
  return interceptStatements(factory, (queryable: Queryable<Result>): Send<Result> => {
    const send = queryable.performIO.bind(queryable);
    return async (given) => {
      const statement = withExactNumbers(given);
      const retry = (error: unknown): Promise<Result> => retryUnfitText(error, statement, send);
      return withIsoDates(await send(statement).catch(retry));
    };
  });
}
