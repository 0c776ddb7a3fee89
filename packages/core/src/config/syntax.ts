import type { Span } from "../source/span.js";
import { ts } from "./typescript.js";
import type { Code } from "./value.js";
import type TS from "typescript";

export function spanOfCode({ node, file }: Code): Span {
  return { file: file.fileName, start: node.getStart(file), end: node.end };
}

/** Visits a tree in source order without recursion. Returning false skips a node's children. */
export function walk(root: TS.Node, visit: (node: TS.Node) => boolean | void): void {
  const { forEachChild } = ts;
  const pending = [root];
  const children: TS.Node[] = [];
  const collect = (child: TS.Node): void => void children.push(child);
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (visit(node) === false) continue;
    forEachChild(node, collect);
    for (let child = children.pop(); child; child = children.pop()) pending.push(child);
  }
}

/** Parentheses and type syntax, which leave a value as it is. */
export function isWrapper(node: TS.Node): node is TS.Node & { expression: TS.Expression } {
  return (
    ts.isParenthesizedExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isSatisfiesExpression(node) ||
    ts.isNonNullExpression(node)
  );
}

export function unwrap(node: TS.Node): TS.Node {
  let inner = node;
  while (isWrapper(inner)) inner = inner.expression;
  return inner;
}

export function isAccess(node: TS.Node): node is TS.AccessExpression {
  return ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
}

/** The `b` of `a.b` and of `a["b"]`. */
export function accessedName(node: TS.AccessExpression): string | undefined {
  if (ts.isPropertyAccessExpression(node)) return node.name.text;
  return ts.isStringLiteralLike(node.argumentExpression) ? node.argumentExpression.text : undefined;
}

/** The `a` of `a.b[c]`. */
export function rootOf(node: TS.Node): TS.Node {
  let root = unwrap(node);
  while (isAccess(root)) root = unwrap(root.expression);
  return root;
}

/** `a.b.c` as text, and nothing for any other kind of expression. */
export function dottedName(node: TS.Node): string {
  let suffix = "";
  let part = unwrap(node);
  for (; isAccess(part); part = unwrap(part.expression)) suffix = `.${accessedName(part)}${suffix}`;
  return ts.isIdentifier(part) ? part.text + suffix : "";
}

export function isPlainAssignment(node: TS.Node): node is TS.BinaryExpression {
  return ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.EqualsToken;
}

/** Whether an expression is a whole statement at the top of its file. */
export function isTopLevel(node: TS.Node): boolean {
  return ts.isExpressionStatement(node.parent) && ts.isSourceFile(node.parent.parent);
}

/** Whether a node runs later than its file does. */
export function isDeferred(node: TS.Node): boolean {
  return ts.findAncestor(node.parent, ts.isFunctionLike) !== undefined;
}

export function hasModifier(node: TS.Node, kind: TS.SyntaxKind): boolean {
  return ts.canHaveModifiers(node) && (node.modifiers?.some((m) => m.kind === kind) ?? false);
}
