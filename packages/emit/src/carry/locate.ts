import type { Binding, ConfigModule, Imported } from "@create-routes/core";
import { configSyntax as syntax, ts } from "@create-routes/core";
import { objectLiteral, propertyKey } from "../print/escape.js";
import type { ModuleRef } from "../print/source-file.js";
import { CarryError } from "./error.js";
import type { Wish } from "./moved-module.js";
import type { Mover } from "./mover.js";
import type { Place } from "./place.js";
import { appModule, placeOf, within } from "./place.js";
import type TS from "typescript";

const { NAMESPACE, REQUIRED } = syntax;
/** The names that all give the whole of a CommonJS module. */
const WHOLE = [NAMESPACE, REQUIRED, "default"];

/** Finds where the output can import an expression from, and moves it if there is no such place. */
export function locate(expression: TS.Node, wish: Wish, mover: Mover): Place {
  let node = expression;
  while (ts.isParenthesizedExpression(node)) node = node.expression;
  const declared = ts.isVariableDeclaration(node.parent) ? node.parent.name : node;
  const binding = ts.isIdentifier(declared) ? syntax.bindingOf(declared) : undefined;
  const imported = locateImported(node, mover, wish.name);
  if (imported) return imported;
  const home = mover.moduleFor(node);
  if (binding && !importOf(binding, mover)) {
    return home.exportedByApp(binding) ?? home.exportBinding(binding);
  }
  return home.exportExpression(node, wish);
}

/** What a name imports. A `require` of a package is left as it is, and so keeps its meaning. */
export function importOf(binding: Binding, mover: Mover): Imported | undefined {
  const [declaration] = binding.declarations;
  const imported = declaration && syntax.importedBy(declaration);
  if (!imported) return undefined;
  const isRequired = !ts.isImportDeclaration(imported.specifier.parent);
  const isPackage = mover.graph.resolve(imported.specifier).kind === "package";
  return isRequired && isPackage ? undefined : imported;
}

/** The place of an imported name, a `require`, or a member of either. */
export function locateImported(node: TS.Node, mover: Mover, hint: string): Place | undefined {
  const keys: string[] = [];
  let root = node;
  while (syntax.isAccess(root) || ts.isQualifiedName(root)) {
    const key = ts.isQualifiedName(root) ? root.right.text : syntax.accessedName(root);
    if (key === undefined) return undefined;
    keys.unshift(key);
    root = ts.isQualifiedName(root) ? root.left : root.expression;
  }
  const binding = ts.isIdentifier(root) ? syntax.bindingOf(root) : undefined;
  const specifier = syntax.requiredBy(root);
  const imported =
    specifier && mover.graph.resolve(specifier).kind !== "package"
      ? { specifier, name: REQUIRED, at: root }
      : binding && importOf(binding, mover);
  if (!imported) return undefined;
  // Naming one member of a module moves that member alone.
  const name = (takesWhole(imported, mover) && keys.shift()) || imported.name;
  const local = name === imported.name || name === "default" ? (binding?.name ?? hint) : name;
  return within(locateImport({ ...imported, name }, local, mover), ...keys);
}

/** Whether an import gives a module's exports as one object, of which a member can be named. */
export function takesWhole({ specifier, name }: Imported, mover: Mover): boolean {
  const target = mover.graph.resolve(specifier);
  if (target.kind === "package") return false;
  if (name !== "default") return name === NAMESPACE || name === REQUIRED;
  if (target.kind !== "file") return target.kind === "builtin";
  return mover.graph.load(target.path).exports.isCommonJs;
}

export function locateImport(imported: Imported, local: string, mover: Mover): Place {
  const { specifier, name } = imported;
  const target = mover.graph.resolve(specifier);
  if (target.kind === "package") return exportOf({ package: specifier.text }, name, local);
  if (target.kind === "builtin") {
    const { from } = mover.output.lib("endpoint-kit", name);
    return exportOf(from, name === "default" ? NAMESPACE : name, local);
  }
  if (target.kind !== "file") return exportOf(appModule(target.path), name, local);
  return locateIn(mover.graph.load(target.path), imported, local, mover);
}

/** An export of one of the project's own files. */
export function locateIn(
  module: ConfigModule,
  { name, at }: Omit<Imported, "specifier">,
  local: string,
  mover: Mover,
): Place {
  if (mover.mustMove(module)) {
    const place = locateExport(module, name, local, mover);
    if (place) return place;
    throw new CarryError(
      `${mover.describe(at)}: the imported file has no export "${name}".`,
      "Export it there, or correct the import.",
    );
  }
  const from = appModule(module.path);
  if (!module.exports.isCommonJs) return exportOf(from, name, local);
  if (WHOLE.includes(name)) return exportOf(from, "default", local);
  // Node only guesses at the names that CommonJS exports, but always gives the whole.
  if (mover.output.layout.moduleSystem !== "esm") return exportOf(from, name, local);
  return within(exportOf(from, "default", stemOf(module.path)), name);
}

function exportOf(from: ModuleRef, name: string, local: string): Place {
  if (name === NAMESPACE || name === REQUIRED)
    return placeOf({ from, name: local, as: "namespace" });
  return placeOf(name === "default" ? { from, name: local, as: "default" } : { from, name });
}

export function stemOf(path: string): string {
  const [stem = ""] = path.slice(path.lastIndexOf("/") + 1).split(".");
  return stem.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase()) || "loaded";
}

/** An export of a module that is part of the config. */
function locateExport(
  module: ConfigModule,
  name: string,
  local: string,
  mover: Mover,
): Place | undefined {
  const { named, stars, isCommonJs } = module.exports;
  if (isCommonJs) return locateCommonJs(module, name, local, mover);
  if (name === NAMESPACE || name === REQUIRED) {
    const home = mover.moduleFor(module.file);
    return home.exportNamespace(local, () =>
      objectLiteral(
        syntax.exportNames(module, mover.graph).map((key) => {
          const own = named.get(key);
          if (own && "parent" in own && !syntax.declaresValue(own.parent)) return undefined;
          const place = locateExport(module, key, key === "default" ? local : key, mover);
          return place && `get ${propertyKey(key)}() { return ${home.refer(place)}; }`;
        }),
      ),
    );
  }
  const own = named.get(name);
  if (own) {
    return "specifier" in own
      ? locateImport(own, local, mover)
      : locate(own, { name: local }, mover);
  }
  const targets = stars.map((specifier) => ({ specifier, target: mover.graph.resolve(specifier) }));
  const star =
    targets.find(
      ({ target }) =>
        target.kind === "file" &&
        syntax.exportNames(mover.graph.load(target.path), mover.graph).includes(name),
    ) ?? targets.find(({ target }) => target.kind !== "file");
  return (
    star && locateImport({ specifier: star.specifier, name, at: star.specifier }, local, mover)
  );
}

function locateCommonJs(module: ConfigModule, name: string, local: string, mover: Mover): Place {
  const home = mover.moduleFor(module.file);
  if (WHOLE.includes(name)) return home.exportsObject(undefined, local);
  const node = standaloneExport(module, name, mover);
  if (node) return locate(node, { name }, mover);
  return within(home.exportsObject(name, stemOf(module.path)), name);
}

/** The expression of a CommonJS export, when it means the same without the object around it. */
function standaloneExport(module: ConfigModule, name: string, mover: Mover): TS.Node | undefined {
  const { named, whole } = module.exports;
  const object = whole && syntax.unwrap(whole);
  const properties = object && ts.isObjectLiteralExpression(object) ? object.properties : [];
  const last = properties.findLast(
    (property) => !property.name || ("text" in property.name && property.name.text === name),
  );
  const node = named.get(name) ?? (last?.name && !ts.isAccessor(last) && syntax.valueNodeOf(last));
  if (!node || "specifier" in node) return undefined;
  // A number or a text may be state, which only the object can hold for all its users.
  if (ts.isLiteralExpression(node) && !mover.graph.usesForms(module.path)) return undefined;
  let usesThis = false;
  syntax.walk(node, (inner) => {
    usesThis ||= inner.kind === ts.SyntaxKind.ThisKeyword;
    return !ts.isClassLike(inner);
  });
  const isAssigned = module.changes.objects.some(
    ({ target, at }) =>
      syntax.isExportsObject(target) &&
      !syntax.isTopLevel(at) &&
      target.parent.getText().endsWith(name),
  );
  return (usesThis && ts.isFunctionLike(node)) || isAssigned ? undefined : node;
}
