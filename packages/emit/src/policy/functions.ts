import type { CallerMode, Model, Rule } from "@create-routes/core";
import {
  argumentsOf,
  callerBody,
  freeName,
  ruleKey,
  whereBody,
  withCaller,
  withoutCaller,
} from "@create-routes/core";
import { identifier } from "../print/escape.js";
import type { Output } from "../print/output.js";
import type { Export, SourceFile } from "../print/source-file.js";
import { ruleComment } from "./comment.js";
import { dialectOf } from "./dialect.js";

export interface PolicyRequest {
  /** Below the output folder: `note/note.policy`. */
  file: string;
  /** A number is added when another rule in the file has this name. */
  name: string;
  /** A better name for that case. */
  otherwise?: string;
  rule: Rule;
  caller: CallerMode;
}

/** Expressions for the caller and for the path parameters. */
export interface PolicyArguments {
  user: string;
  params: string;
}

export interface PolicyFunction {
  export: Export;
  usesUser: boolean;
  usesParams: boolean;
  /** A call from `file`, with only the arguments that the function takes. */
  call(file: SourceFile, values: PolicyArguments): string;
}

interface Definition extends PolicyRequest {
  /** Set for a function that gives a `where`. */
  model?: Model;
  /** Equal for functions that take the same arguments and give a caller the same answer. */
  key: string;
  /** Equal for functions that answer alike without a caller. Absent when there always is one. */
  anonymousKey?: string;
}

/** Whether `definition` can be called in place of `wanted`. */
function serves(definition: Definition, wanted: Definition): boolean {
  const { key, anonymousKey = definition.anonymousKey } = wanted;
  return definition.key === key && definition.anonymousKey === anonymousKey;
}

/** What has been asked for, by file and name. */
const requested = new WeakMap<Output, Map<string, Map<string, Definition>>>();

function define(output: Output, request: PolicyRequest, model?: Model): PolicyFunction {
  const files = requested.get(output) ?? new Map<string, Map<string, Definition>>();
  const definitions = files.get(request.file) ?? new Map<string, Definition>();
  requested.set(output, files.set(request.file, definitions));

  const { rule, caller } = request;
  const { usesUser, usesParams } = argumentsOf(rule, caller);
  const wanted: Definition = {
    ...request,
    model,
    key: [model?.name, usesUser, usesParams, ruleKey(withCaller(rule))].join(" "),
    anonymousKey: usesUser && caller === "optional" ? ruleKey(withoutCaller(rule)) : undefined,
  };
  const clashes = (other?: Definition): boolean =>
    other !== undefined && !serves(other, wanted) && !serves(wanted, other);
  const isTaken = (other: string): boolean => clashes(definitions.get(other));
  const first = identifier(request.name);
  const name = freeName(isTaken(first) ? identifier(request.otherwise ?? first) : first, isTaken);
  const known = definitions.get(name);
  if (!known || !serves(known, wanted)) definitions.set(name, { ...wanted, name });

  const target = output.generated(request.file, name);
  return {
    export: target,
    usesUser,
    usesParams,
    call(file, { user, params }) {
      const values = [...(usesUser ? [user] : []), ...(usesParams ? [params] : [])];
      return `${file.use(target)}(${values.join(", ")})`;
    },
  };
}

/**
 * A function that gives the `where` for the rows on which the rule holds: exactly `{}` when it
 * holds whatever the row. The `where` is never NULL in SQL, so it can stand inside `NOT`.
 */
export function whereFunction(
  output: Output,
  request: PolicyRequest & { model: Model },
): PolicyFunction {
  return define(output, request, request.model);
}

/** A function that decides a rule which does not depend on the row. */
export function callerFunction(output: Output, request: PolicyRequest): PolicyFunction {
  return define(output, request);
}

function functionCode(
  { name, rule, caller, model }: Definition,
  file: SourceFile,
  output: Output,
): string {
  const dialect = dialectOf(output, file);
  const { usesUser, usesParams } = argumentsOf(rule, caller);
  const orNone = caller === "optional" ? " | undefined" : "";
  const parameters = [
    usesUser && `user: ${file.useType(output.generated("auth/caller", "Caller"))}${orNone}`,
    usesParams && `params: ${file.useType(output.lib("query/condition", "Params"))}`,
  ].filter(Boolean);
  const result = model ? dialect.whereType(model) : "boolean";
  const body = model ? whereBody(rule, model, caller, dialect) : callerBody(rule, caller, dialect);
  return [
    ruleComment(rule, model),
    `export function ${name}(${parameters.join(", ")}): ${result} {`,
    ...body,
    "}",
  ].join("\n");
}

const ALIASES = "// The same rule, by the names of its other uses.";

/** Finishes the policy files, after every route has asked for its rules. */
export function emitPolicies(output: Output): void {
  for (const [path, definitions] of requested.get(output) ?? []) {
    const file = output.file(path);
    file.declare(...definitions.keys());
    // Equal rules are written once. The others keep their names, so that each call reads right.
    const all = [...definitions.values()];
    const widestFirst = [...all.filter((it) => it.anonymousKey !== undefined), ...all];
    const originals = all.map((wanted) => widestFirst.find((it) => serves(it, wanted)) ?? wanted);
    for (const original of new Set(originals)) {
      file.add(functionCode(original, file, output));
      const aliases = all
        .filter((it, index) => it !== original && originals[index] === original)
        .map(({ name }) => `export const ${name} = ${original.name};`);
      if (aliases.length > 0) file.add([ALIASES, ...aliases].join("\n"));
    }
  }
}
