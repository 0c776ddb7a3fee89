import type { Binding, ConfigModule } from "@create-routes/core";
import { configSyntax as syntax, ts } from "@create-routes/core";
import type { Mover } from "./mover.js";
import { assignedExport, unitOf } from "./units.js";
import type TS from "typescript";

/** The statements that a file runs for their effects: not its imports, exports or declarations. */
export function effectsOf({ file, exports }: ConfigModule): TS.Statement[] {
  return file.statements.filter((statement) => {
    if (ts.isDeclarationStatement(statement) || ts.isVariableStatement(statement)) return false;
    if (ts.isEmptyStatement(statement) || syntax.effectImportOf(statement)) return false;
    if (!ts.isExpressionStatement(statement)) return true;
    const { expression } = statement;
    const { whole } = exports;
    if (whole && statement.pos <= whole.pos && whole.end <= statement.end) return false;
    if (ts.isStringLiteral(expression) || assignedExport(statement) !== undefined) return false;
    return (
      !ts.isCallExpression(expression) ||
      !/^console\./.test(syntax.dottedName(expression.expression))
    );
  });
}

/** The top-level statements and declarators of a file that change something which has been moved. */
export function companionsIn(module: ConfigModule, mover: Mover): TS.Node[] {
  const home = mover.movedFrom(module);
  const statements = effectsOf(module).filter((statement) => {
    if (home?.has(statement)) return false;
    const subject = subjectOf(statement);
    const binding = subject && syntax.bindingOf(subject);
    // A call such as `dayjs.extend(utc)` sets up an import that moved code uses.
    if (binding && home?.usedImports.has(binding) && !isOurs(binding, mover)) return true;
    const references = syntax.referencesIn(statement);
    if (home?.usesExportsObject && references.some(isExportsName)) return true;
    return reachedBy(references, mover).some((found) => holdsState(found) && isMoved(found, mover));
  });
  const { objects, reassigned } = module.changes;
  const changes = [
    ...objects.map(({ target, at }) => [bindingAt(syntax.rootOf(target)), at] as const),
    ...reassigned,
  ];
  const declarators = changes.flatMap(([binding, at]) => {
    const declarator = ts.findAncestor(at, ts.isVariableDeclaration);
    if (!declarator || !ts.isSourceFile(declarator.parent.parent.parent)) return [];
    if (!binding || syntax.isDeferred(at) || home?.has(declarator)) return [];
    return isMoved(binding, mover) && !usesForms(declarator, mover) ? [declarator] : [];
  });
  return [...statements, ...declarators];
}

function isExportsName(node: TS.Identifier): boolean {
  return syntax.isExportsObject(node) || syntax.isExportsObject(node.parent);
}

function bindingAt(node: TS.Node): Binding | undefined {
  return ts.isIdentifier(node) ? syntax.bindingOf(node) : undefined;
}

/** The `a` of the statements `a.b = c` and `a.b().c()`. */
function subjectOf(statement: TS.Statement): TS.Identifier | undefined {
  if (!ts.isExpressionStatement(statement)) return undefined;
  const { expression } = statement;
  let node: TS.Node = ts.isBinaryExpression(expression) ? expression.left : expression;
  while (ts.isAwaitExpression(node) || ts.isCallExpression(node) || syntax.isAccess(node)) {
    node = syntax.unwrap(node.expression);
  }
  return ts.isIdentifier(node) && !ts.isCallExpression(node.parent) ? node : undefined;
}

/** The top-level names that some code may reach, through functions, aliases and config files. */
function reachedBy(references: TS.Identifier[], mover: Mover): Binding[] {
  const reached = new Set<Binding>();
  const add = (node: TS.Node): void => {
    const binding = bindingAt(node);
    if (!binding || !ts.isSourceFile(binding.scope)) return;
    reached.add(binding);
    const imported = binding.declarations[0] && syntax.importedBy(binding.declarations[0]);
    const target = imported && mover.graph.resolve(imported.specifier);
    if (!imported || target?.kind !== "file" || !mover.graph.isConfig(target.path)) return;
    const { file, exports } = mover.graph.load(target.path);
    const isMember = syntax.isAccess(node.parent) && !/^\w/.test(imported.name);
    const name = (isMember && syntax.accessedName(node.parent)) || imported.name;
    const own = exports.named.get(name);
    const origin = (own && "parent" in own && bindingAt(own)) || syntax.topLevelBinding(file, name);
    if (origin) reached.add(origin);
  };
  references.forEach(add);
  for (const binding of reached) {
    for (const unit of unitsOf(binding)) {
      if (!usesForms(unit, mover)) syntax.referencesIn(unit).forEach(add);
    }
  }
  return [...reached];
}

function unitsOf(binding: Binding): TS.Node[] {
  return binding.declarations.flatMap((declaration) => unitOf(declaration, binding) ?? []);
}

function isMoved(binding: Binding, mover: Mover): boolean {
  const home = mover.movedFrom(mover.graph.load(binding.scope.getSourceFile().fileName));
  return unitsOf(binding).some((unit) => home?.has(unit));
}

function holdsState({ declarations }: Binding): boolean {
  return declarations.some((node) => {
    if (syntax.importedBy(node)) return false;
    if (!ts.isVariableDeclaration(node)) return ts.isBindingElement(node) || ts.isClassLike(node);
    const value = ts.getCombinedNodeFlags(node) & ts.NodeFlags.Const ? node.initializer : undefined;
    return !value || !(ts.isLiteralExpression(value) || ts.isFunctionLike(value));
  });
}

function isOurs({ declarations: [first] }: Binding, mover: Mover): boolean {
  const imported = first && !ts.isTypeOnlyImportDeclaration(first) && syntax.importedBy(first);
  return !!imported && mover.graph.resolve(imported.specifier).kind === "builtin";
}

function usesForms(unit: TS.Node, mover: Mover): boolean {
  return syntax.referencesIn(unit).some((node) => {
    const binding = syntax.bindingOf(node);
    return binding && isOurs(binding, mover);
  });
}
