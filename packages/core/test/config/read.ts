import { expect } from "vitest";
import type { ConfigCache, Span, Value } from "../../src/index.js";
import { Expect, Findings, memoryHost, readConfig } from "../../src/index.js";

/** A config's text, or its files by path from the root. */
export type Input = string | Record<string, string>;

export function read(input: Input, cache?: ConfigCache) {
  const byName = typeof input === "string" ? { "routes.config.ts": input } : input;
  const files = Object.fromEntries(
    Object.entries(byName).map(([name, text]) => [`/app/${name}`, text]),
  );
  const findings = new Findings();
  const config = readConfig("/app", memoryHost(files), findings, cache);
  const textOf = ({ file, start, end }: Span) => files[file]!.slice(start, end);
  const problems = () => findings.diagnostics.map(({ code, span }) => `${code} ${textOf(span)}`);
  return { config, value: config.value!, findings, expect: new Expect(findings), textOf, problems };
}

export function at(value: Value, ...keys: string[]): any {
  return keys.reduce((found: any, key) => {
    return found.entries.find((entry: any) => entry.key === key).value;
  }, value);
}

/** A value as plain data. What is not data becomes a text in angle brackets. */
export function plain(value: Value, textOf: (span: Span) => string): unknown {
  const all = (values: Value[]) => values.map((item) => plain(item, textOf));
  switch (value.kind) {
    case "array":
      return all(value.items);
    case "object":
      return Object.fromEntries(value.entries.map((item) => [item.key, plain(item.value, textOf)]));
    case "function": {
      const returned = value.returns();
      return returned ? { returns: plain(returned, textOf) } : "<function>";
    }
    case "form": {
      const later = value.laterCalls.map((call) => [call.method, ...all(call.args)]);
      const head = [...(value.isNew ? ["new"] : []), plain(value.callee, textOf)];
      return [...head, ...(value.method ? [value.method] : []), ...all(value.args), ...later];
    }
    case "builtin":
      return `<${value.path.join(".")}>`;
    case "opaque":
      return `<opaque ${textOf(value.cause)}>`;
    case "invalid":
      return "<invalid>";
    case "regexp":
      return new RegExp(value.source, value.flags);
    case "null":
      return null;
    case "undefined":
      return undefined;
    default:
      return value.value;
  }
}

/** Each problem is a code and the text that it covers. */
export function check(input: Input, expected: unknown, problems: string[] = []) {
  const result = read(input);
  expect(result.value && plain(result.value, result.textOf)).toEqual(expected);
  expect(result.problems()).toEqual(problems);
}
