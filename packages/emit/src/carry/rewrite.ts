import type { Binding } from "@create-routes/core";
import { configSyntax as syntax, ts } from "@create-routes/core";
import { literal, propertyKey } from "../print/escape.js";
import { importOf, locateImport, locateImported, stemOf, takesWhole } from "./locate.js";
import { ownLocation, supplyRequire } from "./module-globals.js";
import type { MovedModule } from "./moved-module.js";
import type TS from "typescript";

type Edit = [start: number, end: number, text: string];

/** A unit's source as it must read in its new module. All that it uses is moved or imported. */
export function rewrite(unit: TS.Node, home: MovedModule): string {
  const edits = headEdits(unit, home);
  const replace = (node: TS.Node, text: string): false => {
    const { parent } = node;
    const isShorthand =
      (ts.isShorthandPropertyAssignment(parent) && parent.name === node) ||
      (ts.isBindingElement(parent) &&
        parent.name === node &&
        ts.isObjectBindingPattern(parent.parent) &&
        !parent.propertyName &&
        !parent.dotDotDotToken);
    const old = node.getText();
    const key = isShorthand && node !== unit ? `${propertyKey(old)}: ` : "";
    if (text !== old) edits.push([node.getStart(), node.end, key + text]);
    return false;
  };

  for (const { name } of ts.isExpression(unit) || ts.isMethodDeclaration(unit)
    ? []
    : syntax.namesOf(unit)) {
    const binding = syntax.bindingOf(name);
    if (binding) replace(name, home.nameOf(binding));
  }
  syntax.walk(unit, (node) => {
    if (ts.isMethodDeclaration(unit) && node === unit.name) return false;
    if (ts.isIdentifier(node) && !syntax.isReference(node)) return false;
    const text = replacementFor(node, unit, home);
    if (text !== undefined) return replace(node, text);
    if (ts.isImportTypeNode(node)) edits.push(...importTypeEdits(node, home));
    return true;
  });

  const { text } = unit.getSourceFile();
  let result = "";
  let position = unit.getStart();
  for (const [start, end, replacement] of edits.sort((a, b) => a[0] - b[0] || a[1] - b[1])) {
    result += text.slice(position, start) + replacement;
    position = end;
  }
  result = (result + text.slice(position, unit.end)).trim().replace(/\r\n?/g, "\n");
  const endsOpen = ts.isExpressionStatement(unit) || ts.isTypeAliasDeclaration(unit);
  return ts.isVariableDeclaration(unit) || (endsOpen && !result.endsWith(";"))
    ? `${result};`
    : result;
}

/** Makes a method a function and a declarator a statement, and takes off `export`. */
function headEdits(unit: TS.Node, home: MovedModule): Edit[] {
  const start = unit.getStart();
  const kinds = ts.SyntaxKind;
  if (ts.isMethodDeclaration(unit)) {
    const prefix = syntax.hasModifier(unit, kinds.AsyncKeyword) ? "async " : "";
    return [[start, unit.name.end, `${prefix}function${unit.asteriskToken ? "*" : ""} `]];
  }
  if (ts.isVariableDeclaration(unit)) {
    const isAmbient = syntax.hasModifier(unit.parent.parent, kinds.DeclareKeyword);
    const keyword = unit.parent.getFirstToken(home.source.file)?.getText() ?? "const";
    return [[start, start, `${isAmbient ? "declare " : ""}${keyword} `]];
  }
  return ((ts.canHaveModifiers(unit) && unit.modifiers) || [])
    .filter(({ kind }) => kind === kinds.ExportKeyword || kind === kinds.DefaultKeyword)
    .map((modifier) => [modifier.getStart(), modifier.end, ""]);
}

function replacementFor(node: TS.Node, unit: TS.Node, home: MovedModule): string | undefined {
  const location = ownLocation(node, home);
  if (location) return location;
  if (ts.isCallExpression(node)) return callReplacement(node, home);
  if (syntax.isAccess(node) || ts.isQualifiedName(node)) return memberReplacement(node, unit, home);
  if (!ts.isIdentifier(node)) return undefined;
  if (syntax.isExportsObject(node)) return exportsObjectAt(node, home);
  const binding = outerBinding(node, unit);
  if (!binding) {
    if (node.text === "require" && !syntax.bindingOf(node)) supplyRequire(home);
    return undefined;
  }
  const imported = importOf(binding, home.mover);
  // All that it does is give its argument a type, and the app has no such function.
  if (imported?.name === "defineRoutes" && ts.isCallExpression(node.parent)) return "";
  home.usedImports.add(binding);
  const place = imported
    ? locateImported(node, home.mover, node.text)
    : home.exportedByApp(binding);
  return place ? home.refer(place, isOnlyType(node, binding)) : home.keepBinding(binding);
}

/** The binding of a name, unless the unit itself declares it in an inner scope. */
function outerBinding(node: TS.Identifier, unit: TS.Node): Binding | undefined {
  const binding = syntax.bindingOf(node);
  const isInner = binding && ts.findAncestor(binding.scope, (scope) => scope === unit);
  return isInner ? undefined : binding;
}

function memberReplacement(
  node: TS.AccessExpression | TS.QualifiedName,
  unit: TS.Node,
  home: MovedModule,
): string | undefined {
  if (syntax.isExportsObject(node)) return exportsObjectAt(node, home);
  const base = ts.isQualifiedName(node) ? node.left : node.expression;
  const binding = ts.isIdentifier(base) ? outerBinding(base, unit) : undefined;
  const imported = binding && importOf(binding, home.mover);
  if (!(imported ? takesWhole(imported, home.mover) : syntax.requiredBy(base))) return undefined;
  const isWritten = home.source.changes.objects.some(
    ({ target, at }) => target === base && !ts.isCallExpression(at),
  );
  const place = isWritten ? undefined : locateImported(node, home.mover, "loaded");
  if (place && binding) home.usedImports.add(binding);
  return place && home.refer(place, binding && isOnlyType(node, binding));
}

function exportsObjectAt(node: TS.Node, home: MovedModule): string {
  const key = syntax.isAccess(node.parent) ? syntax.accessedName(node.parent) : undefined;
  return home.refer(home.exportsObject(key));
}

function callReplacement(node: TS.CallExpression, home: MovedModule): string | undefined {
  const isImport = node.expression.kind === ts.SyntaxKind.ImportKeyword;
  const specifier = isImport ? node.arguments[0] : syntax.requiredBy(node);
  if (!specifier || !ts.isStringLiteralLike(specifier)) return undefined;
  if (home.mover.graph.resolve(specifier).kind === "package") return undefined;
  const name = isImport ? syntax.NAMESPACE : syntax.REQUIRED;
  const place = locateImport({ specifier, name, at: node }, stemOf(specifier.text), home.mover);
  if (!isImport) return home.refer(place);
  if (home.mover.homeOf(place)) return `Promise.resolve(${home.refer(place)})`;
  // Even in CommonJS, `import()` wants the extension.
  const { from } = place.target;
  const module = "file" in from ? { ...from, extension: from.extension ?? ".js" } : from;
  return `import(${literal(home.file.specifier(module))})`;
}

/** Re-points `import("./x").Type`. */
function importTypeEdits({ argument, qualifier }: TS.ImportTypeNode, home: MovedModule): Edit[] {
  if (!ts.isLiteralTypeNode(argument) || !ts.isStringLiteral(argument.literal)) return [];
  const specifier = argument.literal;
  const [name = syntax.NAMESPACE] = qualifier?.getText().split(".") ?? [];
  const { target } = locateImport({ specifier, name, at: specifier }, name, home.mover);
  return [[specifier.getStart(), specifier.end, literal(home.file.specifier(target.from))]];
}

/** Decorator metadata makes values of a class's types, so those keep their kind of import. */
function isOnlyType(node: TS.Node, { declarations }: Binding): boolean {
  if (declarations.some(ts.isTypeOnlyImportDeclaration)) return true;
  const owner = ts.findAncestor(node.parent, (outer) => !ts.isQualifiedName(outer));
  if (!owner || !(ts.isTypeQueryNode(owner) || ts.isPartOfTypeNode(owner))) return false;
  return !ts.findAncestor(
    owner,
    (outer) => ts.isClassElement(outer) && ts.canHaveDecorators(outer) && !!ts.getDecorators(outer),
  );
}
