import { bindingOf } from "../config/scope.js";
import { accessedName, dottedName, isAccess, rootOf, unwrap, walk } from "../config/syntax.js";
import { ts } from "../config/typescript.js";
import type { UserCode } from "./user-code.js";
import { keyOf } from "./user-code.js";
import type TS from "typescript";

/** What an Express function does to keep data from a caller, as the end of a sentence about it. */
export type Effect = "refuses some requests" | "narrows the rows" | "removes fields";

/** How far calls of helpers are followed. */
const MOST_CALLS = 3;
const WHERE = /(^|\.)query\.where(\.|$)/;
const REPLY = /(^|\.)locals\.data\./;
const BUILT_IN_ERROR = /^(Type|Range)?Error$/;

/** The first thing that a handler, or a list of them, visibly does to keep data from a caller. */
export function effectOf(handler: TS.Node, code: UserCode): Effect | undefined {
  let effect: Effect | undefined;
  visitHandler(handler, code, (node, isHelper) => {
    if (refuses(node, isHelper)) effect ??= "refuses some requests";
    if (narrows(node)) effect ??= "narrows the rows";
    if (ts.isDeleteExpression(node) && REPLY.test(pathOf(node.expression))) {
      effect ??= "removes fields";
    }
  });
  return effect;
}

/** The names of all the properties that a handler reads, writes or spells as text. */
export function namesIn(handler: TS.Node, code: UserCode): Set<string> {
  const names = new Set<string>();
  visitHandler(handler, code, (node) => {
    const name = keyOf(node);
    if (name !== undefined) names.add(name);
  });
  return names;
}

/** Visits the code of a handler, of the factories that make it and of the helpers that it calls. */
function visitHandler(
  handler: TS.Node,
  code: UserCode,
  visit: (node: TS.Node, isHelper: boolean) => void,
): void {
  const seen = new Set<TS.Node>();
  function enter(start: TS.Node, calls: number): void {
    const value = code.definition(ts.isSpreadElement(start) ? start.expression : start);
    if (seen.has(value) || calls > MOST_CALLS) return;
    seen.add(value);
    if (ts.isArrayLiteralExpression(value)) value.elements.forEach((item) => enter(item, calls));
    if (ts.isCallExpression(value) && calls === 0) {
      for (const part of [value.expression, ...value.arguments]) enter(part, calls);
    }
    if (ts.isStringLiteralLike(value)) visit(value, false);
    if (!ts.isFunctionLike(value)) return;
    walk(value, (node) => {
      // Passing on a failure is not a decision about the caller.
      if (ts.isCatchClause(node) && !namesStatus(node)) return false;
      if (ts.isTypeNode(node)) return false;
      visit(node, calls > 0);
      if (ts.isCallExpression(node)) enter(node.expression, calls + 1);
      return true;
    });
  }
  enter(handler, 0);
}

function namesStatus(clause: TS.CatchClause): boolean {
  let found = false;
  walk(clause, (node) => void (found ||= ts.isNumericLiteral(node) && /^40[134]$/.test(node.text)));
  return found;
}

function refuses(node: TS.Node, isHelper: boolean): boolean {
  if (ts.isThrowStatement(node)) {
    const thrown = unwrap(node.expression);
    // A helper's plain Error is how any code fails, such as a logger.
    const isPlain =
      ts.isNewExpression(thrown) && BUILT_IN_ERROR.test(dottedName(thrown.expression));
    return !(isHelper && isPlain) && !isPassedOn(thrown);
  }
  if (!ts.isCallExpression(node)) return false;
  const [first] = node.arguments;
  if (!first) return false;
  const callee = unwrap(node.expression);
  if (isAccess(callee)) {
    const name = accessedName(callee) ?? "";
    if (!/^(status|sendStatus|writeHead)$/.test(name)) return name === "redirect";
    return !ts.isNumericLiteral(first) || Number(first.text) >= 400;
  }
  return isNext(callee) && dottedName(first) !== "undefined" && !isPassedOn(first);
}

function declarationOf(node: TS.Node): TS.Node | undefined {
  return ts.isIdentifier(node) ? bindingOf(node)?.declarations[0] : undefined;
}

function isNext(callee: TS.Node): boolean {
  const declaration = declarationOf(callee);
  if (!declaration || !ts.isParameter(declaration)) return false;
  return dottedName(callee) === "next" || declaration.parent.parameters[2] === declaration;
}

/** An error that a callback or a `catch` was given. */
function isPassedOn(error: TS.Node): boolean {
  const declaration = declarationOf(unwrap(error));
  return !!declaration && (ts.isParameter(declaration) || ts.isCatchClause(declaration.parent));
}

function narrows(node: TS.Node): boolean {
  if (ts.isBinaryExpression(node)) {
    const { kind } = node.operatorToken;
    const assigns = kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment;
    return assigns && isAccess(unwrap(node.left)) && writesWhere(node.left, [node.right]);
  }
  if (!ts.isCallExpression(node)) return false;
  const [target, ...sources] = node.arguments;
  if (dottedName(node.expression) === "Object.assign" && target)
    return writesWhere(target, sources);
  const callee = pathOf(node.expression);
  return WHERE.test(callee) && /\.(push|unshift)$/.test(callee);
}

function writesWhere(target: TS.Node, sources: readonly TS.Node[]): boolean {
  const path = pathOf(target);
  const hasWhere = (source: TS.Node): boolean =>
    ts.isObjectLiteralExpression(source) &&
    source.properties.some(({ name }) => name && keyOf(name) === "where");
  return WHERE.test(path) || (/(^|\.)query$/.test(path) && sources.map(unwrap).some(hasWhere));
}

/** `res.locals.query.where` for a `where` that was taken out of `res.locals.query`. */
function pathOf(node: TS.Node, hops = 0): string {
  const own = dottedName(node);
  const declaration = hops < 5 ? declarationOf(rootOf(node)) : undefined;
  const source = declaration && sourceOf(declaration, hops + 1);
  return source ? own.replace(/^[^.]*/, () => source) : own;
}

function sourceOf(declaration: TS.Node, hops: number): string | undefined {
  if (ts.isBindingElement(declaration)) {
    const owner = sourceOf(declaration.parent.parent, hops) ?? "";
    return `${owner}.${keyOf(declaration.propertyName ?? declaration.name)}`;
  }
  if (!ts.isVariableDeclaration(declaration)) return undefined;
  const { initializer, parent } = declaration;
  if (initializer) return pathOf(initializer, hops);
  return ts.isForOfStatement(parent.parent) ? `${pathOf(parent.parent.expression, hops)}.0` : "";
}
