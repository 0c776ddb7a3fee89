import { nodesAround } from "../config/editing/places.js";
import { Expect } from "../config/expect.js";
import { joinPieces, textSpans } from "../config/strings.js";
import { isDeferred } from "../config/syntax.js";
import { ts } from "../config/typescript.js";
import { Findings } from "../source/findings.js";
import type { Context } from "../table/context.js";
import { checkRule } from "./check.js";
import type TS from "typescript";

/** The findings for a string at an offset that looks like a rule, though no route has it yet. */
export function readLooseRule(
  file: TS.SourceFile,
  offset: number,
  context: Context,
): Findings | undefined {
  const [node] = nodesAround(file, offset);
  if (!node || !ts.isStringLiteralLike(node) || !node.text.startsWith("@")) return undefined;
  const { parent } = node;
  const isData =
    ts.isVariableDeclaration(parent) ||
    ts.isPropertyAssignment(parent) ||
    ts.isArrayLiteralExpression(parent);
  if (!isData || isDeferred(node)) return undefined;
  const findings = new Findings();
  const value = joinPieces([{ value: node.text, spanOf: textSpans(node, file) }], { node, file });
  const scope = { rows: [], params: [], isUnused: true };
  checkRule(value, scope, { ...context, findings, expect: new Expect(findings) });
  return findings;
}
