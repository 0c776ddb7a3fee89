import type { Entries, Expect } from "../../config/expect.js";
import type { Value } from "../../config/value.js";
import type { QuerySettings, Settings } from "../../table/settings.js";

const PLAIN_PATH = /^\/?([\w.~-]+\/?)?$|^\/?[\w.~-]+(\/[\w.~-]+)+\/?$/;

/** A path without parameters, as its segments. */
export function readPlainPath(value: Value | undefined, expect: Expect): string[] | undefined {
  const text = expect.string(value);
  if (!text) return undefined;
  const segments = text.value.split("/").filter(Boolean);
  if (PLAIN_PATH.test(text.value) && !segments.some((segment) => /^\.+$/.test(segment))) {
    return segments;
  }
  return expect.mismatch(text, "a path of letters, digits, dots, dashes and underscores");
}

export function readSettings(
  top: Entries<"prefix" | "embedded" | "query" | "denyAs">,
  expect: Expect,
): Settings {
  const prefix = readPlainPath(top.prefix?.value, expect) ?? ["api"];
  return {
    prefix: prefix.map((segment) => `/${segment}`).join(""),
    isEmbedded: expect.boolean(top.embedded?.value) ?? false,
    query: readQuerySettings(top.query?.value, expect),
    denyAs: readDenyAs(top.denyAs?.value, expect),
  };
}

function readQuerySettings(value: Value | undefined, expect: Expect): QuerySettings {
  const query = expect.entries(value, ["filterMode", "defaultLimit", "maxLimit"], "query");
  const maxLimit = expect.integer(query.maxLimit?.value, 1, 100_000) ?? 1000;
  return {
    filterMode: expect.oneOf(query.filterMode?.value, ["AND", "OR"]) ?? "OR",
    defaultLimit: expect.integer(query.defaultLimit?.value, 1, maxLimit) ?? Math.min(30, maxLimit),
    maxLimit,
  };
}

function readDenyAs(value: Value | undefined, expect: Expect): 403 | 404 {
  if (!value) return 403;
  if (value.kind === "number" && (value.value === 403 || value.value === 404)) return value.value;
  return expect.mismatch(value, "403 or 404") ?? 403;
}
