import { importedBy } from "../../config/links.js";
import { bindingOf, isReference } from "../../config/scope.js";
import { accessedName, dottedName, isAccess, unwrap, walk } from "../../config/syntax.js";
import { ts } from "../../config/typescript.js";
import type { Sources } from "./sources.js";
import type TS from "typescript";

export type Call = TS.CallExpression | TS.NewExpression;

export interface Constructions {
  /** Each `new PrismaClient(…)`, or `super(…)` in a class that extends it. */
  clients: Call[];
  /** The other calls on the way, which give a factory its arguments. */
  calls: Call[];
}

/** Finds where a client is made, in all the code that its value depends on. */
export function findConstructions(start: readonly TS.Node[], sources: Sources): Constructions {
  const found: Constructions = { clients: [], calls: [] };
  const reached = new Set(start);
  const follow = (nodes: readonly TS.Node[]): false => {
    for (const node of nodes) reached.add(node);
    return false;
  };
  for (const root of reached) {
    walk(root, (node) => {
      if (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node)) return false;
      if (ts.isIdentifier(node)) {
        // An export is known by the name in its declaration.
        return follow(node === root || isReference(node) ? sources.ofName(node) : []);
      }
      if (isAccess(node)) {
        return follow(sources.ofNamespace(node) ?? [node.expression, ...sources.ofProperty(node)]);
      }
      if (ts.isBindingElement(node)) return follow([node.parent.parent]);
      if (!ts.isCallExpression(node) && !ts.isNewExpression(node)) return true;
      if (makesClient(node, sources)) {
        found.clients.push(node);
        return false;
      }
      const callee = unwrap(node.expression);
      // An extension keeps the options of its client, whatever other clients it uses.
      if (isAccess(callee) && accessedName(callee) === "$extends")
        return follow([callee.expression]);
      found.calls.push(node);
      return true;
    });
  }
  return found;
}

function makesClient(call: Call, sources: Sources): boolean {
  const callee = call.expression;
  if (callee.kind === ts.SyntaxKind.SuperKeyword)
    return extendsClient(ts.findAncestor(call, ts.isClassLike));
  if (!ts.isNewExpression(call)) return false;
  if (isClientClass(callee)) return true;
  // A class without a constructor passes its arguments on. An export is known by its name.
  return (ts.isIdentifier(callee) ? sources.ofName(callee) : [])
    .map((source) => (ts.isIdentifier(source) ? source.parent : source))
    .filter(ts.isClassLike)
    .some((type) => extendsClient(type) && !type.members.some(ts.isConstructorDeclaration));
}

function extendsClient(type: TS.ClassLikeDeclaration | undefined): boolean {
  const [base] = type?.heritageClauses?.[0]?.types ?? [];
  return base !== undefined && isClientClass(base.expression);
}

function isClientClass(node: TS.Node): boolean {
  const [declaration] = (ts.isIdentifier(node) && bindingOf(node)?.declarations) || [];
  const name = (declaration && importedBy(declaration)?.name) ?? dottedName(node);
  return /(^|\.)PrismaClient$/.test(name);
}
