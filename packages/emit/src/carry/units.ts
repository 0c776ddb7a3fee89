import type { Binding } from "@create-routes/core";
import { configSyntax as syntax, ts } from "@create-routes/core";
import { importOf } from "./locate.js";
import type { Mover } from "./mover.js";
import type TS from "typescript";

/** What has to move for a name to be declared. Nothing can move a parameter. */
export function unitOf(declaration: TS.Node, { scope }: Binding): TS.Node | undefined {
  const node = ts.isBindingElement(declaration)
    ? ts.walkUpBindingElementsAndPatterns(declaration)
    : declaration;
  const statement = ts.findAncestor(node, ({ parent }) => parent === scope);
  if (!statement || !ts.isStatement(statement)) return undefined;
  return ts.isVariableStatement(statement) ? node : statement;
}

/** The names that a file declares in any scope, but for its imports, and the globals that it uses. */
export function namesIn(
  file: TS.SourceFile,
  mover: Mover,
): Record<"declared" | "globals", Set<string>> {
  const declared = new Set<string>();
  const globals = new Set<string>();
  syntax.walk(file, (node) => {
    if (!ts.isIdentifier(node)) return;
    const { parent } = node;
    const isUse = syntax.isReference(node);
    const isMember =
      ts.isObjectLiteralElement(parent) || ts.isClassElement(parent) || syntax.isAccess(parent);
    if (isMember && !isUse) return;
    const binding = syntax.bindingOf(node);
    if (!binding && isUse) globals.add(node.text);
    const isImport = binding && ts.isSourceFile(binding.scope) && importOf(binding, mover);
    if (binding && !isImport) declared.add(node.text);
  });
  return { declared, globals };
}

/** The `x` of a statement `exports.x = …`. */
export function assignedExport(statement: TS.Node): string | undefined {
  if (!ts.isExpressionStatement(statement)) return undefined;
  if (!syntax.isPlainAssignment(statement.expression)) return undefined;
  const { left } = statement.expression;
  const isExport = syntax.isAccess(left) && syntax.isExportsObject(left.expression);
  return isExport ? syntax.accessedName(left) : undefined;
}

/** The outermost object literal that holds a node as a member, and the keys from there. */
export function literalPath(node: TS.Node): { holder: TS.Node; keys: string[] } {
  const keys: string[] = [];
  let holder = node;
  for (;;) {
    while (syntax.isWrapper(holder.parent)) holder = holder.parent;
    const property = ts.isMethodDeclaration(holder) ? holder : holder.parent;
    if (!ts.isPropertyAssignment(property) && !ts.isMethodDeclaration(property)) break;
    const { name, parent: object } = property;
    if (!("text" in name) || !ts.isObjectLiteralExpression(object)) break;
    const later = object.properties.slice(object.properties.indexOf(property) + 1);
    if (later.some(ts.isSpreadAssignment)) break;
    keys.unshift(name.text);
    holder = object;
  }
  return { holder, keys };
}

/** The comments on the lines just above a unit. */
export function commentsOf(unit: TS.Node): string {
  const node = ts.isVariableDeclaration(unit) ? unit.parent.parent : unit;
  const owner = ts.isPropertyAssignment(node.parent) ? node.parent : node;
  const { text } = unit.getSourceFile();
  let comments = "";
  let next = owner.getStart();
  for (const { pos, end } of (ts.getLeadingCommentRanges(text, owner.pos) ?? []).toReversed()) {
    if (/\n\s*\n/.test(text.slice(end, next))) break;
    comments = `${text.slice(pos, end)}\n${comments}`;
    next = pos;
  }
  return comments.replace(/\r\n?/g, "\n");
}
