import { walk } from "./syntax.js";
import { ts } from "./typescript.js";
import type TS from "typescript";

export type Declaration = TS.NamedDeclaration & { name: TS.Identifier };

/** A name in one scope. Overloads, and a type and a value of one name, share it. */
export interface Binding {
  name: string;
  scope: TS.Node;
  declarations: Declaration[];
}

const tables = new WeakMap<TS.Node, Map<string, Binding>>();

/** What an identifier refers to. Undefined for a global. */
export function bindingOf(identifier: TS.Identifier): Binding | undefined {
  const isType = isTypeName(identifier);
  let child: TS.Node = identifier;
  for (let scope = child.parent; scope; child = scope, scope = scope.parent) {
    // A method's computed name and decorators are outside it.
    if (ts.isComputedPropertyName(child) || ts.isDecorator(child)) continue;
    const binding = isScope(scope) ? bindingsIn(scope).get(identifier.text) : undefined;
    if (binding?.declarations.some(isType ? declaresType : declaresValue)) return binding;
  }
  return undefined;
}

export function declaresValue(node: TS.Node): boolean {
  return !(
    ts.isInterfaceDeclaration(node) ||
    ts.isTypeAliasDeclaration(node) ||
    ts.isTypeParameterDeclaration(node)
  );
}

function declaresType(node: TS.Node): boolean {
  return !(
    ts.isVariableDeclaration(node) ||
    ts.isBindingElement(node) ||
    ts.isParameter(node) ||
    ts.isFunctionLike(node)
  );
}

function isTypeName(identifier: TS.Identifier): boolean {
  let { parent } = identifier;
  while (ts.isQualifiedName(parent)) parent = parent.parent;
  return (
    ts.isTypeReferenceNode(parent) ||
    !declaresValue(parent) ||
    (ts.isExpressionWithTypeArguments(parent) && ts.isPartOfTypeNode(parent))
  );
}

/** The top-level name that `export { name }` would mean, be it a type or a value. */
export function topLevelBinding(file: TS.SourceFile, name: string): Binding | undefined {
  return bindingsIn(file).get(name);
}

/** Whether an identifier uses a name, rather than declaring one or naming a property. */
export function isReference(identifier: TS.Identifier): boolean {
  const { parent } = identifier;
  const { name, propertyName, label, right } = parent as TS.Node & Record<string, unknown>;
  if (ts.isShorthandPropertyAssignment(parent)) return true;
  if (ts.isQualifiedName(parent) && right === identifier) return false;
  const owner = ts.findAncestor(parent, (node) => !ts.isQualifiedName(node));
  if (owner && ts.isImportTypeNode(owner)) return false;
  return ![name, propertyName, label].includes(identifier);
}

/** Every use of a name under a node. */
export function referencesIn(root: TS.Node): TS.Identifier[] {
  const found: TS.Identifier[] = [];
  walk(root, (node) => {
    if (ts.isIdentifier(node) && isReference(node)) found.push(node);
  });
  return found;
}

function isScope(node: TS.Node): boolean {
  const kinds = ts.SyntaxKind;
  switch (node.kind) {
    case kinds.SourceFile:
    case kinds.Block:
    case kinds.ModuleBlock:
    case kinds.CaseBlock:
    case kinds.CatchClause:
    case kinds.ForStatement:
    case kinds.ForInStatement:
    case kinds.ForOfStatement:
    case kinds.ClassDeclaration:
    case kinds.ClassExpression:
    case kinds.InterfaceDeclaration:
    case kinds.TypeAliasDeclaration:
    case kinds.EnumDeclaration:
    case kinds.MappedType:
    case kinds.ConditionalType:
      return true;
    default:
      return ts.isFunctionLike(node);
  }
}

function bindingsIn(scope: TS.Node): Map<string, Binding> {
  let table = tables.get(scope);
  if (table) return table;
  table = new Map();
  for (const declaration of declarationsIn(scope).flatMap(namesOf)) {
    const name = declaration.name.text;
    const binding = table.get(name) ?? { name, scope, declarations: [] };
    binding.declarations.push(declaration);
    table.set(name, binding);
  }
  tables.set(scope, table);
  return table;
}

/** The names that a statement, parameter or pattern declares. */
export function namesOf(node: TS.Node): Declaration[] {
  if (ts.isVariableStatement(node)) return namesOf(node.declarationList);
  if (ts.isVariableDeclarationList(node)) return node.declarations.flatMap(namesOf);
  if (ts.isImportDeclaration(node)) {
    const { importClause: clause } = node;
    const named = clause?.namedBindings;
    const parts = named && ts.isNamedImports(named) ? named.elements : [named];
    return [clause, ...parts].flatMap((part) => (part ? namesOf(part) : []));
  }
  const { name } = node as TS.NamedDeclaration;
  if (!name) return [];
  if (ts.isObjectBindingPattern(name) || ts.isArrayBindingPattern(name)) {
    return [...name.elements].flatMap(namesOf);
  }
  return ts.isIdentifier(name) ? [node as Declaration] : [];
}

function declarationsIn(scope: TS.Node): readonly TS.Node[] {
  if (ts.isSourceFile(scope) || ts.isModuleBlock(scope) || ts.isBlock(scope)) {
    const holdsVars = !ts.isBlock(scope) || ts.isFunctionLike(scope.parent);
    return [
      ...scope.statements.filter((node) => !isVar(node)),
      ...(holdsVars ? varsIn(scope) : []),
    ];
  }
  if (ts.isCaseBlock(scope)) {
    return scope.clauses.flatMap((clause) => clause.statements.filter((node) => !isVar(node)));
  }
  if (ts.isCatchClause(scope)) return scope.variableDeclaration ? [scope.variableDeclaration] : [];
  if (ts.isForStatement(scope) || ts.isForInStatement(scope) || ts.isForOfStatement(scope)) {
    const list = scope.initializer;
    return list && ts.isVariableDeclarationList(list) && !isVar(list) ? [list] : [];
  }
  if (ts.isEnumDeclaration(scope)) return scope.members;
  if (ts.isMappedTypeNode(scope)) return [scope.typeParameter];
  if (ts.isConditionalTypeNode(scope)) {
    const inferred: TS.Node[] = [];
    walk(scope.extendsType, (node) => {
      if (ts.isInferTypeNode(node)) inferred.push(node.typeParameter);
    });
    return inferred;
  }
  const { typeParameters = [], parameters = [] } = scope as Partial<TS.SignatureDeclaration>;
  const namesItself = ts.isFunctionExpression(scope) || ts.isClassExpression(scope);
  return [...(namesItself ? [scope] : []), ...typeParameters, ...parameters];
}

function isVar(node: TS.Node): boolean {
  if (ts.isVariableStatement(node)) return isVar(node.declarationList);
  return ts.isVariableDeclarationList(node) && !(node.flags & ts.NodeFlags.BlockScoped);
}

/** A `var` belongs to its function, however deep the block that holds it. */
function varsIn(body: TS.Node): TS.Node[] {
  const found: TS.Node[] = [];
  walk(body, (node) => {
    if (ts.isVariableDeclarationList(node) && isVar(node)) found.push(node);
    const isOwnScope = ts.isFunctionLike(node) || ts.isClassLike(node) || ts.isModuleBlock(node);
    return node === body || !(isOwnScope || ts.isExpression(node));
  });
  return found;
}
