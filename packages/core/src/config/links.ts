import { bindingOf, namesOf, topLevelBinding } from "./scope.js";
import {
  accessedName,
  dottedName,
  hasModifier,
  isAccess,
  isPlainAssignment,
  rootOf,
  unwrap,
} from "./syntax.js";
import { ts } from "./typescript.js";
import type TS from "typescript";

/** The name under which `import * as` takes a module. */
export const NAMESPACE = "*";
/** The name under which `require` takes a module. */
export const REQUIRED = "=";

/** One thing taken from another module. */
export interface Imported {
  specifier: TS.StringLiteralLike;
  /** An exported name, `NAMESPACE` or `REQUIRED`. */
  name: string;
  /** Where the name is written. */
  at: TS.Node;
}

/** What a module exports, as far as its own text tells. */
export interface Exports {
  /** A declared name or an expression, or else a re-export. */
  named: Map<string, TS.Node | Imported>;
  stars: TS.StringLiteralLike[];
  /** The right side of `module.exports =` or `export =`, or the content of a JSON file. */
  whole?: TS.Expression;
  isCommonJs: boolean;
}

/** The `"x"` of `require("x")`. */
export function requiredBy(node: TS.Node): TS.StringLiteralLike | undefined {
  if (!ts.isCallExpression(node) || !ts.isIdentifier(node.expression)) return undefined;
  const [specifier] = node.arguments;
  if (node.expression.text !== "require" || !specifier) return undefined;
  const own = bindingOf(node.expression)?.declarations[0];
  const isNodes = !own || own.getText().includes("createRequire");
  return isNodes && ts.isStringLiteralLike(specifier) ? specifier : undefined;
}

/** What a declaration imports, if importing is all that it does. */
export function importedBy(node: TS.Node): Imported | undefined {
  const from = (specifier: TS.Node | undefined, name: string, at = node): Imported | undefined =>
    specifier && ts.isStringLiteralLike(specifier) ? { specifier, name, at } : undefined;
  if (ts.isImportClause(node)) return from(node.parent.moduleSpecifier, "default", node.name);
  if (ts.isNamespaceImport(node)) return from(node.parent.parent.moduleSpecifier, NAMESPACE);
  if (ts.isImportSpecifier(node)) {
    const name = node.propertyName ?? node.name;
    return from(node.parent.parent.parent.moduleSpecifier, name.text, name);
  }
  if (ts.isImportEqualsDeclaration(node) && ts.isExternalModuleReference(node.moduleReference)) {
    return from(node.moduleReference.expression, REQUIRED);
  }
  if (ts.isVariableDeclaration(node) && node.initializer) {
    const value = unwrap(node.initializer);
    if (!ts.isPropertyAccessExpression(value)) return from(requiredBy(value), REQUIRED);
    return from(requiredBy(value.expression), value.name.text, value.name);
  }
  if (ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent)) {
    const source = importedBy(node.parent.parent);
    const key = node.propertyName ?? node.name;
    const isPlain = !node.initializer && !node.dotDotDotToken && ts.isIdentifier(key);
    if (source?.name === REQUIRED && isPlain) return from(source.specifier, key.text, key);
  }
  return undefined;
}

/** The module that a statement loads for its effects alone. */
export function effectImportOf(statement: TS.Node): TS.StringLiteralLike | undefined {
  if (ts.isExpressionStatement(statement)) return requiredBy(statement.expression);
  if (!ts.isImportDeclaration(statement) || statement.importClause) return undefined;
  return ts.isStringLiteral(statement.moduleSpecifier) ? statement.moduleSpecifier : undefined;
}

/** The modules that a file loads at its top, in order. Imports of types load nothing. */
export function specifiersOf(file: TS.SourceFile): TS.StringLiteralLike[] {
  const found = file.statements.flatMap((statement) => {
    if (ts.isExportDeclaration(statement)) {
      return statement.isTypeOnly ? [] : (statement.moduleSpecifier ?? []);
    }
    const values = namesOf(statement).filter((node) => !ts.isTypeOnlyImportDeclaration(node));
    return effectImportOf(statement) ?? values.flatMap((node) => importedBy(node)?.specifier ?? []);
  });
  return [...new Set(found)].filter((node) => ts.isStringLiteralLike(node));
}

/** Whether a node is CommonJS's own `module.exports` or `exports`. */
export function isExportsObject(node: TS.Node): boolean {
  const name = dottedName(node);
  if (name !== "exports" && name !== "module.exports") return false;
  const root = rootOf(node);
  return ts.isIdentifier(root) && !bindingOf(root);
}

export function exportsOf(file: TS.SourceFile): Exports {
  const exports: Exports = { named: new Map(), stars: [], isCommonJs: false };
  for (const statement of file.statements) {
    if (ts.isExpressionStatement(statement)) {
      if (file.fileName.endsWith(".json")) exports.whole = statement.expression;
      else addAssigned(statement.expression, exports);
    } else if (ts.isExportAssignment(statement)) {
      if (statement.isExportEquals) exports.whole = statement.expression;
      else exports.named.set("default", statement.expression);
    } else if (ts.isExportDeclaration(statement)) {
      addListed(statement, exports);
    } else if (hasModifier(statement, ts.SyntaxKind.DefaultKeyword)) {
      exports.named.set("default", namesOf(statement)[0]?.name ?? statement);
    } else if (hasModifier(statement, ts.SyntaxKind.ExportKeyword)) {
      for (const { name } of namesOf(statement)) exports.named.set(name.text, name);
    }
  }
  exports.isCommonJs ||= exports.whole !== undefined;
  return exports;
}

function addAssigned(expression: TS.Expression, exports: Exports): void {
  const targets: TS.Expression[] = [];
  let value = expression;
  for (; isPlainAssignment(value); value = value.right) targets.push(value.left);
  for (const target of targets) {
    if (!isAccess(target)) continue;
    const name = accessedName(target);
    if (isExportsObject(target)) {
      exports.named.clear();
      exports.whole = value;
    } else if (name !== undefined && isExportsObject(target.expression)) {
      exports.named.set(name, value);
      exports.isCommonJs = true;
    }
  }
}

function addListed(statement: TS.ExportDeclaration, { named, stars }: Exports): void {
  const { exportClause: clause, moduleSpecifier: from } = statement;
  const specifier = from && ts.isStringLiteral(from) ? from : undefined;
  if (clause && ts.isNamedExports(clause)) {
    for (const { name, propertyName: at = name } of clause.elements) {
      const local = topLevelBinding(statement.getSourceFile(), at.text)?.declarations[0]?.name;
      named.set(name.text, specifier ? { specifier, name: at.text, at } : (local ?? at));
    }
  } else if (specifier) {
    if (clause) named.set(clause.name.text, { specifier, name: NAMESPACE, at: clause });
    else stars.push(specifier);
  }
}
