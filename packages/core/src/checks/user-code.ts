import type { Imported } from "../config/links.js";
import { importedBy, NAMESPACE } from "../config/links.js";
import { ModuleGraph } from "../config/module-graph.js";
import type { ConfigCache } from "../config/module.js";
import { bindingOf } from "../config/scope.js";
import { accessedName, isAccess, spanOfCode, unwrap } from "../config/syntax.js";
import { ts } from "../config/typescript.js";
import { hooksModule } from "../lower/models/hooks.js";
import { exportedNames } from "../project/exported-names.js";
import type { Span } from "../source/span.js";
import type { Context } from "../table/context.js";
import type { HookName, ModelApi } from "../table/model-api.js";
import type { Route } from "../table/route.js";
import type TS from "typescript";

/** Names can refer to each other in a circle. */
const MOST_HOPS = 12;
const HIDES_NAMES = /\bexport\s*(\*|(const|let|var)\s*[{[])/;

export interface Interceptor {
  name: string;
  /** Where the model's module exports it. */
  span: Span;
  /** Its name or expression. Absent when it comes from code that cannot be read. */
  node?: TS.Node;
}

/** Finds the user's interceptors and what their names stand for. It parses only what is asked for. */
export class UserCode {
  readonly #graph: ModuleGraph;
  readonly #mayExport = new Map<string, (name: string) => boolean>();

  constructor(
    private readonly context: Context,
    cache: ConfigCache,
  ) {
    // A graph of its own, because the editor takes the config's modules for files that it may edit.
    const { modules, output } = context.layout;
    this.#graph = new ModuleGraph(modules, modules, output, context.host, cache);
  }

  /** Leaves the parses in the cache for the next analysis. */
  keep(cache: ConfigCache): void {
    cache.keep(this.#graph.root, this.#graph.modules, this.#graph.output);
  }

  interceptor({ interceptors }: Route, when: "before" | "after"): Interceptor | undefined {
    if (!interceptors) return undefined;
    const { module, operation } = interceptors;
    const path = `${this.context.layout.modules}/${module}/${module}.interceptors.ts`;
    const name = when + operation;
    if (!this.#scan(path)(name)) return undefined;
    const found = this.#exported(path, name, 0);
    if (!found) return undefined;
    const value = found.node && this.definition(found.node);
    if (value && ts.isArrayLiteralExpression(value) && value.elements.length === 0)
      return undefined;
    const file = found.at.getSourceFile();
    // In `export { check as beforeDeleteOne }`, the name to mark is the second.
    const start = exportedNames(file.text).find((it) => it.name === name)?.start;
    const span =
      start === undefined
        ? spanOfCode({ node: found.at, file })
        : { file: file.fileName, start, end: start + name.length };
    return { name, span, node: found.node };
  }

  /** The model's hook of this name, if it has one that can be read. */
  hook({ name: folder, hooks }: ModelApi, name: HookName): TS.Node | undefined {
    if (!hooks.has(name)) return undefined;
    return this.#exported(`${hooksModule(folder, this.context.layout)}.ts`, name, 0)?.node;
  }

  /** The function or expression that a name stands for, through constants and relative imports. */
  definition(start: TS.Node, hops = 0): TS.Node {
    const node = unwrap(start);
    const next = hops < MOST_HOPS ? this.#step(node, hops) : undefined;
    return next ? this.definition(next, hops + 1) : node;
  }

  #step(node: TS.Node, hops: number): TS.Node | undefined {
    if (isAccess(node)) return this.#member(node, hops);
    const declaration = ts.isIdentifier(node) && bindingOf(node)?.declarations.at(-1);
    if (!declaration) return undefined;
    const imported = importedBy(declaration);
    if (imported) return this.#imported(imported, hops);
    if (ts.isFunctionDeclaration(declaration)) return declaration;
    return ts.isVariableDeclaration(declaration) ? declaration.initializer : undefined;
  }

  #member(node: TS.AccessExpression, hops: number): TS.Node | undefined {
    const name = accessedName(node);
    const owner = this.definition(node.expression, hops + 1);
    if (ts.isObjectLiteralExpression(owner)) {
      const property = owner.properties.findLast((it) => it.name && keyOf(it.name) === name);
      if (property && ts.isShorthandPropertyAssignment(property)) return property.name;
      return property && ts.isPropertyAssignment(property) ? property.initializer : property;
    }
    const declaration = ts.isIdentifier(owner) && bindingOf(owner)?.declarations[0];
    const imported = declaration ? importedBy(declaration) : undefined;
    return imported?.name === NAMESPACE && name !== undefined
      ? this.#imported({ ...imported, name }, hops)
      : undefined;
  }

  #imported({ specifier, name }: Omit<Imported, "at">, hops: number): TS.Node | undefined {
    const target = this.#graph.resolve(specifier);
    return target.kind === "file" ? this.#exported(target.path, name, hops + 1)?.node : undefined;
  }

  #exported(path: string, name: string, hops: number): { at: TS.Node; node?: TS.Node } | undefined {
    if (hops > MOST_HOPS) return undefined;
    const { named, stars } = this.#graph.load(path).exports;
    const own = named.get(name);
    if (own && "specifier" in own) return { at: own.at, node: this.#imported(own, hops) };
    if (own) return { at: own, node: own };
    for (const specifier of stars) {
      const target = this.#graph.resolve(specifier);
      const found = target.kind === "file" && this.#exported(target.path, name, hops + 1);
      if (found) return found;
    }
    return undefined;
  }

  /** Most modules are stubs, which a scan rules out. */
  #scan(path: string): (name: string) => boolean {
    let test = this.#mayExport.get(path);
    if (!test) {
      const text = this.context.host.readFile(path) ?? "";
      const isUsed = exportedNames(text).length > 0;
      const hidesNames = HIDES_NAMES.test(text);
      test = (name) => hidesNames || (isUsed && text.includes(name));
      this.#mayExport.set(path, test);
    }
    return test;
  }
}

/** The key of a property, unless it is computed. */
export function keyOf(name: TS.Node): string | undefined {
  return ts.isIdentifier(name) || ts.isStringLiteralLike(name) ? name.text : undefined;
}
