import type { Code } from "@create-routes/core";
import { ts } from "@create-routes/core";
import { carry } from "../../carry/index.js";
import type { Output } from "../../print/output.js";
import type { SourceFile } from "../../print/source-file.js";
import type TS from "typescript";

/** The arguments of a function's type, as one of its users needs them. */
export type TypeArguments = (file: SourceFile) => string[];

export interface Signature {
  type: "Query" | "Recover" | "Parse" | "Format";
  typeArguments?: TypeArguments;
}

const users = new WeakMap<Output, Map<Code["node"], TypeArguments[]>>();

/** The parameters of a function that is written in place, and so is typed by what it takes. */
function parametersOf({ node, path }: Code): readonly TS.ParameterDeclaration[] | undefined {
  const isInline = ts.isFunctionLike(node) && !ts.isFunctionDeclaration(node);
  return isInline && !path && !ts.isVariableDeclaration(node.parent) ? node.parameters : undefined;
}

/** A call with those of `cls` and the context that the function takes. */
export function callCode(
  code: Code,
  name: string,
  { cls, context }: Record<"cls" | "context", () => string>,
  file: SourceFile,
  output: Output,
): string {
  const parameters = parametersOf(code);
  const takesAll =
    parameters?.some(({ dotDotDotToken }) => dotDotDotToken) ||
    /\barguments\b/.test(code.node.getText(code.file));
  if (!parameters || takesAll) {
    return `${file.use(output.lib("endpoints/functions", "call"))}(${name}, ${cls()}, ${context()})`;
  }
  const { length } = parameters.filter((parameter) => parameter.name.getText(code.file) !== "this");
  return `${name}(${length > 0 ? cls() : ""}${length > 1 ? `, ${context()}` : ""})`;
}

/**
 * Carries a function, with the type that its place in the config gave it. One that several methods
 * share must take what any of them passes.
 */
export function carryFunction(
  code: Code,
  name: string,
  { type, typeArguments }: Signature,
  file: SourceFile,
  output: Output,
): string {
  const byNode = users.get(output) ?? new Map<Code["node"], TypeArguments[]>();
  const all = byNode.get(code.node) ?? [];
  users.set(output, byNode.set(code.node, all));
  if (typeArguments) all.push(typeArguments);

  const satisfies = (home: SourceFile): string => {
    const lists = all.map((write) => write(home));
    const unions = (lists[0] ?? []).map((_, index) => {
      const members = new Set(lists.flatMap((list) => list[index]?.split(" | ") ?? []));
      return [...members].join(" | ");
    });
    const generic = home.useType(output.lib("endpoints/functions", type));
    return unions.length > 0 ? `${generic}<${unions.join(", ")}>` : generic;
  };
  const parameters = parametersOf(code);
  const typesItself = (type === "Parse" || type === "Format") && parameters?.[0]?.type;
  const isFree = parameters?.length === 0 || typesItself;
  return carry(code, name, file, output, isFree ? undefined : { satisfies });
}
