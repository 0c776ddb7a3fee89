import type { Entries } from "../../config/expect.js";
import type { Value } from "../../config/value.js";
import type { Context } from "../../table/context.js";
import type { EndpointHandler, EndpointQuery } from "../../table/endpoint.js";
import { eitherOf, given } from "./forms.js";
import type { SqlScope } from "./sql.js";
import { readSql } from "./sql.js";
import type { Level } from "./tree.js";

const PROC_KEYS = ["Decrypt", "NoData", "Main", "Error"] as const;

export type Proc = Entries<(typeof PROC_KEYS)[number]>;
type Steps = Pick<EndpointHandler, "query" | "decrypt" | "noData" | "onError">;

export function readProc({ Proc }: Level, { expect }: Context): Proc {
  return expect.entries(given(Proc), PROC_KEYS, "Proc");
}

/** What a method or a `MID` runs. */
export function readSteps(level: Level, proc: Proc, scope: SqlScope, context: Context): Steps {
  const { expect } = context;
  const query = given(eitherOf(level.Query, proc.Main, expect));
  const decrypt = given(proc.Decrypt);
  return {
    query: (query && readQuery(query, scope, context)) ?? { kind: "stub" },
    decrypt:
      decrypt?.kind === "boolean"
        ? decrypt.value || undefined
        : expect.code(decrypt, "true or a function"),
    noData: expect.code(given(proc.NoData), "a function"),
    onError: expect.code(given(proc.Error), "a function"),
  };
}

function readQuery(value: Value, scope: SqlScope, context: Context): EndpointQuery | undefined {
  const { expect } = context;
  if (value.kind === "string") return readSql([value], value.span, scope, context);
  if (value.kind === "array") {
    const lines = expect.strings(value) ?? [];
    return lines.length < value.items.length
      ? undefined
      : readSql(lines, value.span, scope, context);
  }
  // SQL with a part that is only known at run time would otherwise be taken for a function.
  const isText = value.kind === "opaque" && /^[["'`]/.test(textAt(value));
  const code = isText ? expect.mismatch(value, "") : expect.code(value, "a function or SQL lines");
  return code && { kind: "function", code };
}

function textAt({ span, code: { file } }: Value): string {
  return span.file === file.fileName ? file.text.charAt(span.start) : "";
}
