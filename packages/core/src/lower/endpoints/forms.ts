import type { Expect } from "../../config/expect.js";
import { spanOfCode } from "../../config/syntax.js";
import type { Code, Entry, FormValue, Value } from "../../config/value.js";
import type { Span } from "../../source/span.js";

/** An entry's value. As in the options that take it, null says that there is none. */
export function given(entry: Entry | undefined): Value | undefined {
  return entry?.value.kind === "null" ? undefined : entry?.value;
}

/** The export of `create-routes/config` that a form calls, such as `RouteDB.Namespace`. */
export function calleeOf({ callee }: FormValue): string | undefined {
  return callee.kind === "builtin" ? callee.path.join(".") : undefined;
}

/** The first argument of a constructor. A missing `new` is reported, and otherwise overlooked. */
export function constructorArgument(form: FormValue, { findings }: Expect): Value | undefined {
  if (!form.isNew) {
    const span = spanOfCode(form.callee.code);
    findings.error("bad-value", span, `${calleeOf(form)} is a class.`, {
      hint: 'Put "new" before it.',
      fixes: [
        { title: 'Add "new"', edits: [{ span: { ...span, end: span.start }, text: "new " }] },
      ],
    });
  }
  return form.args[0];
}

/** Of two entries that mean the same, the one that is written. */
export function eitherOf(
  first: Entry | undefined,
  second: Entry | undefined,
  { findings }: Expect,
): Entry | undefined {
  if (first && second) {
    const message = `"${first.key}" and "${second.key}" are the same option.`;
    findings.error("bad-value", second.keySpan, message, { hint: "Keep one of them." });
  }
  return first ?? second;
}

/** A function whose result is used at once. A promise would pass for the value, unchecked. */
export function syncCode(value: Value | undefined, expect: Expect): Code | undefined {
  const code = expect.code(value, "a function");
  if (value?.kind !== "function") return code;
  const { file, start } = value.span;
  const source = value.code.file;
  if (source.fileName !== file || !/^async\b/.test(source.text.slice(start, start + 6)))
    return code;
  const span = { file, start, end: start + "async".length };
  expect.findings.error("bad-value", span, "This function cannot be async.", {
    hint: "Nothing waits for it. Do what takes time in Query or in a MID.",
  });
  return code;
}

/** A value as plain data. What is code is reported. */
export function plainData(value: Value, expect: Expect): unknown {
  if ("value" in value) return value.value;
  if (value.kind === "null") return null;
  if (value.kind === "undefined") return undefined;
  if (value.kind === "array") return value.items.map((item) => plainData(item, expect));
  if (value.kind !== "object") return expect.mismatch(value, "plain data");
  return Object.fromEntries(value.entries.map((item) => [item.key, plainData(item.value, expect)]));
}

/** Where the name of the method stands in a call such as `param.AddVersion(…)`. */
export function methodSpan({ node, file }: Value["code"], method: string): Span {
  const callee = "expression" in node ? (node.expression as typeof node) : node;
  return { file: file.fileName, start: callee.end - method.length, end: callee.end };
}
