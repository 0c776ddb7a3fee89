import type { Code } from "@create-routes/core";
import { configSyntax, ts } from "@create-routes/core";
import { carry } from "../carry/index.js";
import type { Output } from "../output.js";
import type { SourceFile } from "../source-file.js";

/** The arguments of a function's type, as one of its users needs them. */
export type TypeArguments = (file: SourceFile) => string[];

export interface Signature {
  type: "Query" | "Recover" | "Parse" | "Format";
  typeArguments?: TypeArguments;
}

const users = new WeakMap<Output, Map<Code["node"], TypeArguments[]>>();

function typesItsInput({ node }: Code): boolean {
  const inner = configSyntax.unwrap(node);
  return !ts.isFunctionLike(inner) || inner.parameters[0]?.type !== undefined;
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
  const isFree = (type === "Parse" || type === "Format") && typesItsInput(code);
  return carry(code, name, file, output, isFree ? undefined : { satisfies });
}
