import type { CallerMode, Model, Rule } from "@create-routes/core";
import {
  argumentsOf,
  callerBody,
  ruleKey,
  ruleText,
  usesCaller,
  whereBody,
} from "@create-routes/core";
import { docComment, identifier } from "../escape.js";
import type { Output } from "../output.js";
import type { Export, SourceFile } from "../source-file.js";
import { dialectOf } from "./dialect.js";

export interface PolicyRequest {
  /** Below the output folder: `note/note.policy`. */
  file: string;
  /** A number is added when another rule in the file has this name. */
  name: string;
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
  /** Equal for functions with the same code. */
  key: string;
}

/** What has been asked for, by file and name. */
const requested = new WeakMap<Output, Map<string, Map<string, Definition>>>();

function define(output: Output, request: PolicyRequest, model?: Model): PolicyFunction {
  const files = requested.get(output) ?? new Map<string, Map<string, Definition>>();
  const definitions = files.get(request.file) ?? new Map<string, Definition>();
  requested.set(output, files.set(request.file, definitions));

  const { rule, caller } = request;
  const key = `${model?.name ?? ""} ${usesCaller(rule) ? caller : ""} ${ruleKey(rule)}`;
  const stem = identifier(request.name);
  let name = stem;
  for (let n = 2; (definitions.get(name)?.key ?? key) !== key; n++) name = `${stem}${n}`;
  definitions.set(name, { ...request, name, model, key });

  const { usesUser, usesParams } = argumentsOf(rule, caller);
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
    usesParams && `params: ${file.useType(output.lib("condition", "Params"))}`,
  ].filter(Boolean);
  const result = model ? dialect.whereType(model) : "boolean";
  const body = model ? whereBody(rule, model, caller, dialect) : callerBody(rule, caller, dialect);
  return [
    docComment(wrapped(ruleText(rule, model, "`"))),
    `export function ${name}(${parameters.join(", ")}): ${result} {`,
    ...body,
    "}",
  ].join("\n");
}

const COMMENT_WIDTH = 92;

/** Breaks a long rule before `and` and `or`. */
function wrapped(text: string): string {
  const lines: string[] = [];
  for (const piece of text.split(/(?<=[`)]) (?=(?:and|or) )/)) {
    const last = lines.at(-1);
    if (last === undefined || last.length + piece.length >= COMMENT_WIDTH) lines.push(piece);
    else lines[lines.length - 1] = `${last} ${piece}`;
  }
  return lines.join("\n");
}

/** Finishes the policy files, after every route has asked for its rules. */
export function emitPolicies(output: Output): void {
  for (const [path, definitions] of requested.get(output) ?? []) {
    const file = output.file(path);
    file.declare(...definitions.keys());
    // Equal rules are written once. The others keep their names, so that each call reads right.
    for (const key of new Set([...definitions.values()].map((it) => it.key))) {
      const [first, ...same] = [...definitions.values()].filter((it) => it.key === key);
      if (!first) continue;
      file.add(functionCode(first, file, output));
      const aliases = same.map(({ name }) => `export const ${name} = ${first.name};`);
      if (aliases.length > 0) file.add(aliases.join("\n"));
    }
  }
}
