import type { Binding } from "./scope.js";
import { bindingOf, referencesIn } from "./scope.js";
import { accessedName, dottedName, isAccess, isDeferred, rootOf, unwrap, walk } from "./syntax.js";
import { ts } from "./typescript.js";
import type TS from "typescript";

/** A place in the text that may change an object. */
export interface Change {
  /** The expression for the object. */
  target: TS.Node;
  /** The assignment, `delete` or call. */
  at: TS.Node;
  /** Set when anything inside the object may change as well. */
  isDeep?: boolean;
}

export interface Changes {
  /** Variables that are assigned after their declaration, and where. */
  reassigned: Map<Binding, TS.Node>;
  objects: Change[];
  /** What is assigned to each variable after its declaration. */
  assigned: Map<Binding, TS.Node[]>;
  /** Statements that call a method, such as `param.AddVersion(…);`. */
  calls: TS.CallExpression[];
}

const CHANGING_METHOD =
  /^(push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin|set|add|delete|clear)$/;
const CHANGING_FUNCTION =
  /^(Object|Reflect)\.(assign|set|definePropert(y|ies)|deleteProperty|setPrototypeOf)$/;
const HARMLESS_FUNCTION = /^(console|JSON|Object|assert)\b/;
const MOST_HOPS = 8;

/** Finds all that a file's text changes, so that nothing changed is read as if it were not. */
export function findChanges(file: TS.SourceFile): Changes {
  const changes: Changes = { reassigned: new Map(), objects: [], assigned: new Map(), calls: [] };
  const callsByName = new Map<string, TS.CallExpression[]>();
  const kinds = ts.SyntaxKind;
  walk(file, (node) => {
    switch (node.kind) {
      case kinds.BinaryExpression: {
        const { left, operatorToken: operator } = node as TS.BinaryExpression;
        if (operator.kind < kinds.FirstAssignment || operator.kind > kinds.LastAssignment) return;
        return addWrite(left, node, changes);
      }
      case kinds.PrefixUnaryExpression:
      case kinds.PostfixUnaryExpression: {
        const { operator, operand } = node as TS.PrefixUnaryExpression;
        if (operator !== kinds.PlusPlusToken && operator !== kinds.MinusMinusToken) return;
        return addWrite(operand, node, changes);
      }
      case kinds.DeleteExpression:
        return addWrite((node as TS.DeleteExpression).expression, node, changes);
      case kinds.ForInStatement:
      case kinds.ForOfStatement:
        return addWrite((node as TS.ForOfStatement).initializer, node, changes);
      case kinds.CallExpression:
        return addCall(node as TS.CallExpression, changes, callsByName);
    }
  });
  changes.objects = changes.objects.concat(traceBack(changes, callsByName));
  return changes;
}

function addWrite(place: TS.Node, at: TS.Node, changes: Changes): void {
  walk(place, (node) => {
    if (isAccess(node)) {
      changes.objects.push({ target: node.expression, at });
      return false;
    }
    const isKey = ts.isPropertyAssignment(node.parent) && node.parent.name === node;
    const binding = ts.isIdentifier(node) && !isKey ? bindingOf(node) : undefined;
    if (binding) changes.reassigned.set(binding, at);
    if (binding && ts.isBinaryExpression(at)) {
      changes.assigned.set(binding, [...(changes.assigned.get(binding) ?? []), at.right]);
    }
    return !ts.isVariableDeclarationList(node);
  });
}

function addCall(
  at: TS.CallExpression,
  changes: Changes,
  callsByName: Map<string, TS.CallExpression[]>,
): void {
  const callee = unwrap(at.expression);
  const name = dottedName(callee);
  const [first] = at.arguments;
  if (first && CHANGING_FUNCTION.test(name))
    return void changes.objects.push({ target: first, at });
  if (ts.isIdentifier(callee)) {
    const calls = callsByName.get(name) ?? [];
    calls.push(at);
    callsByName.set(name, calls);
  } else if (isAccess(callee) && CHANGING_METHOD.test(accessedName(callee) ?? "")) {
    changes.objects.push({ target: callee.expression, at });
  }
  if (!ts.isExpressionStatement(at.parent) || HARMLESS_FUNCTION.test(name)) return;
  if (isAccess(callee)) changes.calls.push(at);
  // A call whose result is dropped is there for its effect, which may be on its arguments.
  if (isDeferred(at)) return;
  for (const target of at.arguments) changes.objects.push({ target, at, isDeep: true });
}

/** A change to a loop variable or a parameter is a change to what it was taken from. */
function traceBack(changes: Changes, callsByName: Map<string, TS.CallExpression[]>): Change[] {
  const found: Change[] = [];
  const seen = new Set<TS.Node>();
  const traced = new Set<TS.Node>();
  let round = changes.objects;
  for (let hop = 0; hop < MOST_HOPS && round.length > 0; hop++) {
    round = round.flatMap(({ target, at }) => {
      let root = rootOf(target);
      while (ts.isCallExpression(root)) root = rootOf(root.expression);
      const binding = ts.isIdentifier(root) ? bindingOf(root) : undefined;
      if (!binding || seen.has(root)) return [];
      seen.add(root);
      const sources = binding.declarations.flatMap((node) => sourcesOf(node, callsByName));
      const assigned = changes.assigned.get(binding);
      // A variable with several values, or the result of a call, may be any that it mentions.
      if (assigned || (root !== rootOf(target) && !ts.isCallExpression(at))) {
        const origins = [...binding.declarations, ...(assigned ?? [])];
        for (const origin of [root, ...origins.flatMap(referencesIn)]) sources.push(origin);
      }
      const fresh = sources.filter((source) => !traced.has(source) && traced.add(source));
      return fresh.map((source) => ({ target: source, at, isDeep: true }));
    });
    for (const change of round) found.push(change);
  }
  return found;
}

function sourcesOf(declaration: TS.Node, callsByName: Map<string, TS.CallExpression[]>): TS.Node[] {
  const node = ts.isBindingElement(declaration)
    ? ts.walkUpBindingElementsAndPatterns(declaration)
    : declaration;
  if (ts.isVariableDeclaration(node)) {
    const loop = node.parent.parent;
    if (ts.isForOfStatement(loop)) return collectionsIn(loop.expression);
    const value = node.initializer && unwrap(node.initializer);
    const isPicked = value && /\.(find|findLast|at)$/.test(calleeName(value));
    return isPicked ? collectionsIn(value) : [];
  }
  if (!ts.isParameter(node)) return [];
  const { parent: fn } = node;
  const index = fn.parameters.indexOf(node);
  if (ts.isCallExpression(fn.parent)) {
    const callee = unwrap(fn.parent.expression);
    return isAccess(callee) ? collectionsIn(callee.expression) : [];
  }
  const name = ts.isVariableDeclaration(fn.parent) ? fn.parent.name : fn.name;
  const calls = name && ts.isIdentifier(name) ? callsByName.get(name.text) : undefined;
  return calls?.flatMap((call) => call.arguments[index] ?? []) ?? [];
}

function calleeName(node: TS.Node): string {
  const callee = ts.isCallExpression(node) ? node.expression : undefined;
  return callee && isAccess(callee) ? `.${accessedName(callee)}` : "";
}

/** What an expression such as `Object.values(models)` draws its items from. */
function collectionsIn(node: TS.Node): TS.Node[] {
  return dottedName(node) ? [node] : referencesIn(node);
}
