import type { Imported } from "../../config/links.js";
import { importedBy, NAMESPACE, REQUIRED } from "../../config/links.js";
import type { ModuleGraph } from "../../config/module-graph.js";
import type { Module } from "../../config/module.js";
import { bindingOf } from "../../config/scope.js";
import { accessedName, isAccess, rootOf, unwrap, walk } from "../../config/syntax.js";
import { ts } from "../../config/typescript.js";
import type TS from "typescript";

/** Finds the module that an import names, by a relative path or by an alias. */
export type FindModule = (specifier: TS.StringLiteralLike) => Module | undefined;

/**
 * Tells where a name gets its value. Unlike the reader of the config, it takes every assignment
 * for one possibility, since a client is often made only if there is none yet.
 */
export class Sources {
  /** The imports that led out of the project, or to no file. */
  readonly unread: TS.StringLiteralLike[] = [];

  constructor(
    private readonly graph: ModuleGraph,
    private readonly find: FindModule,
  ) {}

  ofExport(module: Module, name: string, seen = new Set<Module>()): TS.Node[] {
    if (seen.has(module)) return [];
    seen.add(module);
    const { named, stars, whole } = module.exports;
    const own = named.get(name);
    if (own) return "specifier" in own ? this.#ofImport(own, seen) : [own];
    if (whole) return [whole];
    return stars.flatMap((specifier) => this.#ofImport({ specifier, name, at: specifier }, seen));
  }

  /** A variable's values, or else the declaration: a function, a class or a parameter. */
  ofName(name: TS.Identifier): TS.Node[] {
    const binding = bindingOf(name);
    if (!binding) return [];
    const declared = binding.declarations.flatMap((declaration): TS.Node[] => {
      const imported = importedBy(declaration);
      if (imported) return this.#ofImport(imported);
      if (!ts.isVariableDeclaration(declaration)) return [declaration];
      return declaration.initializer ? [declaration.initializer] : [];
    });
    const assigned = assignmentsIn(binding.scope).filter(
      ({ left }) => ts.isIdentifier(left) && bindingOf(left) === binding,
    );
    return [...declared, ...assigned.map(({ right }) => right)];
  }

  /** For `module.name`, that export. Undefined for a member of anything else. */
  ofNamespace(node: TS.AccessExpression): TS.Node[] | undefined {
    const base = unwrap(node.expression);
    const [declaration] = (ts.isIdentifier(base) && bindingOf(base)?.declarations) || [];
    const imported = declaration && importedBy(declaration);
    if (imported?.name !== NAMESPACE && imported?.name !== REQUIRED) return undefined;
    return this.#ofImport({ ...imported, name: accessedName(node) ?? "" });
  }

  /** What its file assigns to a property of this name, as in `globalThis.prisma ??= …`. */
  ofProperty(node: TS.AccessExpression): TS.Node[] {
    return assignmentsIn(node.getSourceFile())
      .filter(({ left }) => isAccess(left) && accessedName(left) === accessedName(node))
      .map(({ right }) => right);
  }

  /** What changes the parts of a variable, as `options.omit = …` does, with the key if it is known. */
  changesTo(name: TS.Identifier): { at: TS.Node; key?: string }[] {
    const binding = bindingOf(name);
    const { objects } = this.graph.load(name.getSourceFile().fileName).changes;
    return objects.flatMap(({ target, at }) => {
      const root = rootOf(target);
      if (!binding || !ts.isIdentifier(root) || bindingOf(root) !== binding) return [];
      let first = unwrap(ts.isBinaryExpression(at) ? at.left : target);
      while (isAccess(first) && unwrap(first.expression) !== root) first = unwrap(first.expression);
      return { at, key: isAccess(first) ? accessedName(first) : undefined };
    });
  }

  #ofImport({ specifier, name }: Imported, seen?: Set<Module>): TS.Node[] {
    const module = this.find(specifier);
    if (module) return this.ofExport(module, name === REQUIRED ? "default" : name, new Set(seen));
    if (this.graph.resolve(specifier).kind !== "generated") this.unread.push(specifier);
    return [];
  }
}

function assignmentsIn(scope: TS.Node): TS.BinaryExpression[] {
  const { FirstAssignment, LastAssignment } = ts.SyntaxKind;
  const found: TS.BinaryExpression[] = [];
  walk(scope, (node) => {
    if (!ts.isBinaryExpression(node)) return;
    const { kind } = node.operatorToken;
    if (kind >= FirstAssignment && kind <= LastAssignment) found.push(node);
  });
  return found;
}
