import type { Expect } from "../../config/expect.js";
import type { Value } from "../../config/value.js";
import type { BodyParser, Compression, QueryParser } from "../../table/http-options.js";
import { QUERY_SWITCHES } from "../../table/http-options.js";
import { defined, entriesOrOff, isFalse, requireKeys } from "./switch.js";

export function readQueryParser(value: Value, expect: Expect): QueryParser | false {
  const switches = entriesOrOff(value, QUERY_SWITCHES, "queryParser", expect);
  if (!switches) return false;
  const read = Object.entries(switches).map(([key, entry]) => [key, expect.boolean(entry.value)]);
  return defined(Object.fromEntries(read) as QueryParser);
}

const SIZE = /^\d+(\.\d+)? ?[kmg]?b$/i;

/** A number of bytes, or text such as "1mb". */
function readSize(value: Value | undefined, expect: Expect): number | string | undefined {
  if (value?.kind !== "string") return expect.integer(value, 0);
  return SIZE.test(value.value) ? value.value : expect.mismatch(value, 'a size such as "1mb"');
}

type Check = (value: Value, expect: Expect) => unknown;

const flag: Check = (value, expect) => expect.boolean(value);
const count: Check = (value, expect) => expect.integer(value, 1);
const text: Check = (value, expect) => expect.string(value);
const callback: Check = (value, expect) => expect.code(value, "a function");
const mediaType: Check = (value, expect) => {
  if (value.kind === "array") return expect.strings(value);
  return value.kind === "string" || expect.code(value, 'a type such as "text/plain"');
};

const COMMON = { limit: readSize, type: mediaType, inflate: flag, verify: callback };
const PARSER_OPTIONS = {
  json: { ...COMMON, strict: flag, reviver: callback },
  urlencoded: { ...COMMON, extended: flag, parameterLimit: count, depth: count },
  raw: COMMON,
  text: { ...COMMON, defaultCharset: text },
  multipart: { fieldSize: count, fields: count },
} satisfies Record<string, Record<string, Check>>;

type ParserName = keyof typeof PARSER_OPTIONS;
const PARSER_NAMES = Object.keys(PARSER_OPTIONS) as ParserName[];

export function readBodyParser(value: Value, expect: Expect): BodyParser[] | false {
  if (isFalse(value)) return false;
  const items =
    value.kind === "object" ? [value] : expect.array(value, "a list of parsers, or false");
  const parsers = (items ?? []).flatMap((item) => readParser(item, expect) ?? []);
  return parsers.length > 0 && parsers;
}

function readParser(value: Value, expect: Expect): BodyParser | undefined {
  const entries = expect.entries(value, ["parser", "options"], "a body parser");
  requireKeys(value, entries, ["parser"], '{ parser: "raw" }', expect);
  const parser = expect.oneOf(entries.parser?.value, PARSER_NAMES);
  if (!parser) return undefined;
  const checks: Record<string, Check> = PARSER_OPTIONS[parser];
  const given = expect.entries(entries.options?.value, Object.keys(checks), `the ${parser} parser`);
  const options: Record<string, Value> = {};
  for (const entry of Object.values(given)) {
    if (!entry) continue;
    checks[entry.key]?.(entry.value, expect);
    options[entry.key] = entry.value;
  }
  return { parser, options };
}

export function readCompression(value: Value, expect: Expect): Compression | boolean {
  if (value.kind === "boolean") return value.value;
  const keys = ["level", "threshold", "filter", "memLevel", "strategy", "chunkSize"] as const;
  const options = entriesOrOff(value, keys, "compression", expect) || {};
  const strategy = options.strategy?.value;
  return {
    level: expect.integer(options.level?.value, -1, 9),
    threshold: readSize(options.threshold?.value, expect),
    memLevel: expect.integer(options.memLevel?.value, 1, 9),
    chunkSize: expect.integer(options.chunkSize?.value, 64),
    strategy:
      strategy?.kind === "opaque"
        ? expect.code(strategy, "a zlib strategy")
        : expect.integer(strategy, 0, 4),
    filter: expect.code(options.filter?.value, "a function"),
  };
}
