import type { Expect } from "../../config/expect.js";
import { contentSpan, notListed } from "../../config/expect.js";
import type { Value } from "../../config/value.js";
import type { BaseContext, Context } from "../../table/context.js";
import type { NamedLimit, RateLimit } from "../../table/http-options.js";
import { isFalse, requireKeys } from "./switch.js";

const KEYS = [
  "windowMs",
  "max",
  "message",
  "skipSuccessfulRequests",
  "keyGenerator",
  "skip",
] as const;
/** The longest that a timer can wait: about 24 days. */
const LONGEST_WINDOW = 2 ** 31 - 1;
const EXAMPLE = "{ windowMs: 60_000, max: 100 }";

function readLimit(value: Value, wanted: string, expect: Expect): RateLimit {
  const options = expect.entries(expect.object(value, wanted), KEYS, "a rate limit");
  requireKeys(value, options, ["windowMs", "max"], EXAMPLE, expect);
  return {
    windowMs: expect.integer(options.windowMs?.value, 1, LONGEST_WINDOW) ?? 1,
    max: expect.integer(options.max?.value, 1) ?? 1,
    message: expect.string(options.message?.value)?.value,
    skipSuccessfulRequests: expect.boolean(options.skipSuccessfulRequests?.value),
    keyGenerator: expect.code(options.keyGenerator?.value, "a function"),
    skip: expect.code(options.skip?.value, "a function"),
  };
}

export function readRateLimit(value: Value, expect: Expect): RateLimit | false {
  return !isFalse(value) && readLimit(value, "{ windowMs, max } or false", expect);
}

/** Undefined when the section cannot be read, so that its names are not reported as unknown. */
export function readNamedLimits(
  value: Value | undefined,
  { expect, findings }: BaseContext,
): NamedLimit[] | undefined {
  if (!value) return [];
  return expect.object(value)?.entries.map(({ key: name, keySpan: span, value: options }) => {
    const limit = readLimit(options, "{ windowMs, max }", expect);
    const detail = `${limit.max} in ${limit.windowMs / 1000} s`;
    findings.declarations.push({ name, span, detail, kind: "limit" });
    return { ...limit, name, span, detail };
  });
}

export function readLimitNames(value: Value, { expect, findings, http }: Context): NamedLimit[] {
  const names = value.kind === "string" ? [value] : (expect.strings(value) ?? []);
  const among = http.limits;
  if (!among) return [];
  const found = names.flatMap(
    (name) =>
      findings.resolve({
        name: name.value,
        span: contentSpan(name),
        among,
        offer: () => notListed(among, value, name),
        kind: "limit",
        code: "unknown-limit",
        message: `There is no limit "${name.value}".`,
        hint: among.length > 0 ? undefined : `Declare it at the top: limits: { name: ${EXAMPLE} }.`,
      }) ?? [],
  );
  return [...new Set(found)];
}
