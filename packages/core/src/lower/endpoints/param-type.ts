import type { Expect } from "../../config/expect.js";
import { spanOfCode } from "../../config/syntax.js";
import type { BuiltinValue, FormValue, Value } from "../../config/value.js";
import { unknownName } from "../../source/findings.js";
import type { ParamType } from "../../table/endpoint.js";
import { calleeOf, constructorArgument, given, methodSpan, plainData, syncCode } from "./forms.js";

/** The built-in types, by their path below `PT`. */
export const BUILTIN_TYPES: readonly string[] = [
  ..."Text Num Int Float Bool Obj Date Email URL UUID IP Password".split(" "),
  ..."Text Num Int Float Bool Leveled".split(" ").map((name) => `L.${name}`),
];

type Reader = (value: Value, expect: Expect) => unknown;
type Step = ParamType["steps"][number];

const text: Reader = (value, expect) => expect.string(value)?.value;
const flag: Reader = (value, expect) => expect.boolean(value);
const texts: Reader = (value, expect) => expect.strings(value)?.map((item) => item.value);
const number: Reader = (value, expect) =>
  value.kind === "number" ? value.value : expect.mismatch(value, "a number");
const code: Reader = (value, expect) => void syncCode(value, expect);
const list: Reader = (value, expect) => expect.array(value)?.map((item) => plainData(item, expect));

function pairOf(item: Reader, wanted: string, least: number): Reader {
  return (value, expect) =>
    value.kind === "array" && value.items.length >= least && value.items.length <= 2
      ? value.items.map((each) => item(each, expect))
      : expect.mismatch(value, wanted);
}

const OPTIONS: Record<string, Reader> = {
  name: text,
  type: (value, expect) => expect.oneOf(value, ["String", "Number", "Boolean", "Object"]),
  sanitizers(value, expect) {
    for (const item of value.kind === "array" ? value.items : [value]) code(item, expect);
  },
  iterable: flag,
};

const ARGUMENTS: Record<string, Reader> = {
  separator: (value, expect) =>
    value.kind === "string" && value.value ? value.value : expect.mismatch(value, "some text"),
  join: text,
  enclose: pairOf(text, 'two strings, as in ["(", ")"]', 2),
  sort: (value, expect) =>
    value.kind === "string" ? expect.oneOf(value, ["asc", "desc"]) : flag(value, expect),
  // The document only needs to know that there is one.
  map: (value, expect) => syncCode(value, expect) && String,
  tags: texts,
  leveled: flag,
  grouped: flag,
  selects: list,
  omit: list,
  slice: pairOf(number, "a start and an end, as in [0, 10]", 1),
  step: (value, expect) =>
    value.kind === "number" && value.value > 0
      ? value.value
      : expect.mismatch(value, "a positive number"),
  min: number,
  max: number,
  regex(value, expect) {
    try {
      if (value.kind === "regexp") return new RegExp(value.source, value.flags);
    } catch {
      // Told below.
    }
    return expect.mismatch(value, "a valid regular expression literal");
  },
  hidden: flag,
  restricted: flag,
};

const WANTED = "a type, such as PT.Int or new PType({…})";

/** Reads how a type is made, without running any of its functions. */
export function readType(value: Value, expect: Expect): ParamType | undefined {
  const steps: Step[] = [];
  let current = value;
  while (current.kind === "form") {
    if (calleeOf(current) === "PType") {
      const step = readStep("new", constructorArgument(current, expect), expect);
      requireKind(current, step, expect);
      return { value, steps: [step, ...steps] };
    }
    const { callee, method, code: call } = current;
    const isExtend = callee.kind === "builtin" && callee.path.at(-1) === "extend";
    if (method !== undefined && method !== "extend") {
      const span = methodSpan(call, method);
      const message = `"${method}" does not make a type.`;
      const lookup = { name: method, span, among: [{ name: "extend" }], message };
      expect.findings.report({
        severity: "error",
        ...unknownName({ ...lookup, code: "bad-value" }),
      });
      return undefined;
    }
    if (callee.kind === "builtin" && callee.path[0] !== "PT") return expect.mismatch(value, WANTED);
    steps.unshift(readStep(isExtend || method ? "extend" : "call", current.args[0], expect));
    current = isExtend ? withoutMethod(callee) : callee;
  }
  if (current.kind !== "builtin" || current.path[0] !== "PT") return expect.mismatch(value, WANTED);
  return isBuiltin(current, expect) ? { value, builtin: current.path, steps } : undefined;
}

function withoutMethod(callee: BuiltinValue): BuiltinValue {
  const span = { ...callee.span, end: callee.span.end - ".extend".length };
  return { ...callee, path: callee.path.slice(0, -1), span };
}

function isBuiltin({ path, span, code: { file } }: BuiltinValue, { findings }: Expect): boolean {
  const name = path.slice(1).join(".");
  if (BUILTIN_TYPES.includes(name)) return true;
  const isSpelledOut = span.file === file.fileName && file.text.endsWith(`.${name}`, span.end);
  const diagnostic = unknownName({
    name,
    span: isSpelledOut ? { ...span, start: span.end - name.length } : span,
    among: BUILTIN_TYPES.map((type) => ({ name: type })),
    code: "bad-value",
    message: `There is no type ${path.join(".")}.`,
    hint: `Assign it before this place, or choose from: ${BUILTIN_TYPES.join(", ")}.`,
  });
  findings.report({ severity: "error", ...diagnostic, ...(!isSpelledOut && { fixes: undefined }) });
  return false;
}

function readStep(kind: Step["kind"], argument: Value | undefined, expect: Expect): Step {
  const readers = kind === "call" ? ARGUMENTS : OPTIONS;
  const owner = kind === "call" ? "a call of a type" : "PType";
  const entries = expect.entries(argument, Object.keys(readers), owner);
  const data: Record<string, unknown> = {};
  for (const [key, entry] of Object.entries(entries)) {
    const value = given(entry);
    const read = value && readers[key]?.(value, expect);
    if (read !== undefined) data[key] = read;
  }
  if (entries.max && Number(data.min) > Number(data.max)) {
    expect.mismatch(entries.max.value, `a number of at least min (${Number(data.min)})`);
  }
  return { kind, data, argument };
}

function requireKind({ callee }: FormValue, { argument }: Step, { findings }: Expect): void {
  if (argument && argument.kind !== "object") return;
  const keys = argument?.entries.map(({ key }) => key) ?? [];
  if (keys.includes("type") || keys.some((key) => !(key in OPTIONS))) return;
  findings.error(
    "bad-value",
    spanOfCode(callee.code),
    "This PType does not say what kind of value it gives.",
    {
      hint: 'Add type: "String", "Number", "Boolean" or "Object".',
    },
  );
}
