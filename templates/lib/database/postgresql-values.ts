import type { PrismaPg } from "@prisma/adapter-pg";
import type { Queryable, Send, Statement } from "./statements.js";
import { interceptStatements } from "./statements.js";

interface Result {
  fields?: { dataTypeID: number }[];
  rows: unknown[][];
}

type Parser = (text: string) => unknown;

interface Request {
  types: { getTypeParser(type: number, format?: string): Parser };
}

interface PgQueryable extends Queryable<Result> {
  client: { query(request: Request): Promise<Result> };
}

const MONEY = 790;
const MONEY_ARRAY = 791;
const NAME_ARRAY = 1003;
const TEXT_ARRAY = 1009;
const TIME_ARRAY = 1183;
const TIMETZ = 1266;
const TIMETZ_ARRAY = 1270;
/** Types from here on belong to one database: those of extensions, enums and domains. */
const FIRST_OWN_TYPE = 16_384;

/** The adapter would drop the zone. */
function utcTime(text: string): string {
  const [, clock = "", fraction = "", sign, zone = ""] =
    /^([\d:]+)(\.\d+)?([+-])([\d:]+)$/.exec(text) ?? [];
  const seconds = (time: string): number =>
    time.split(":").reduce((sum, part, index) => sum + Number(part) * 60 ** (2 - index), 0);
  const utc = seconds(clock) + (sign === "-" ? seconds(zone) : -seconds(zone));
  return new Date(utc * 1000).toISOString().slice(11, 19) + fraction;
}

/** The adapter only cuts off the first character, which fails on `-$1,000.00`. */
function plainAmount(text: string): string {
  const [, whole = "", fraction = "0"] =
    /^(.*?)(?:[.,](\d{1,2}))?$/.exec(text.replace(/\D+$/, "")) ?? [];
  return `${/[-(]/.test(text) ? "-" : ""}${whole.replace(/\D/g, "")}.${fraction}`;
}

const PARSERS = new Map([
  [TIMETZ, utcTime],
  [MONEY, plainAmount],
]);

/** Arrays that the adapter misreads or refuses: how to read an item, and what to pass them off as. */
const ARRAYS = new Map<number, { item: Parser; as: number }>([
  [TIMETZ_ARRAY, { item: utcTime, as: TIME_ARRAY }],
  [MONEY_ARRAY, { item: plainAmount, as: MONEY_ARRAY }],
  [NAME_ARRAY, { item: String, as: TEXT_ARRAY }],
]);

function mapItems(value: unknown, parse: Parser): unknown {
  if (Array.isArray(value)) return value.map((item) => mapItems(item, parse));
  return typeof value === "string" ? parse(value) : value;
}

const COMPARISON = /((?:"[^"]+"\.)+"[^"]+")(?= (?:[<=>]{1,2} |(?:NOT )?IN \()\$(\d+))/g;

/** To PostgreSQL 12:00-05 is not 17:00+00, but a client sees only the latter. */
function comparedInUtc(statement: Statement): Statement {
  const { sql, argTypes } = statement;
  if (!argTypes.some(({ dbType }) => dbType === "TIMETZ")) return statement;
  const inUtc = (column: string, _: string, number: string): string => {
    const type = argTypes[Number(number) - 1];
    const isZoned = type?.dbType === "TIMETZ" && type.arity === "scalar";
    return isZoned ? `(${column} AT TIME ZONE 'UTC')::time` : column;
  };
  return { ...statement, sql: sql.replace(COMPARISON, inUtc) };
}

/** Mends the values that Prisma's adapter gets wrong. */
export function withPostgresqlValues<Adapter extends PrismaPg>(factory: Adapter): Adapter {
  const isArrayType = new Map<number, boolean>();

  async function query(client: PgQueryable["client"], request: Request): Promise<Result> {
    const { types } = request;
    const getTypeParser = (type: number, format?: string): Parser =>
      PARSERS.get(type) ?? (ARRAYS.has(type) ? String : types.getTypeParser(type, format));
    const result = await client.query({ ...request, types: { getTypeParser } });
    for (const [index, field] of (result.fields ?? []).entries()) {
      const type = field.dataTypeID;
      if (type >= FIRST_OWN_TYPE && !isArrayType.has(type)) {
        const text = "SELECT 1 FROM pg_catalog.pg_type WHERE oid = $1 AND typcategory = 'A'";
        const lookup = { text, values: [type], types };
        isArrayType.set(type, (await client.query(lookup)).rows.length > 0);
      }
      const array = isArrayType.get(type) ? { item: String, as: TEXT_ARRAY } : ARRAYS.get(type);
      if (!array) continue;
      const split = types.getTypeParser(TEXT_ARRAY, "text");
      field.dataTypeID = array.as;
      for (const row of result.rows) row[index] = mapItems(mapItems(row[index], split), array.item);
    }
    return result;
  }

  return interceptStatements(factory, (queryable: PgQueryable): Send<Result> => {
    // The adapter names its own parsers in each request, so ours go in between it and the driver.
    const client = { query: (request: Request) => query(queryable.client, request) };
    const send = queryable.performIO.bind(Object.create(queryable, { client: { value: client } }));
    return (statement) => send(comparedInUtc(statement));
  });
}
