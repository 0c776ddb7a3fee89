import type { ConfigModule, ModuleGraph } from "@create-routes/core";
import { configSyntax as syntax, freeName, relativePath, ts } from "@create-routes/core";
import { literal } from "../print/escape.js";
import type { Output } from "../print/output.js";
import type { ModuleRef, SourceFile } from "../print/source-file.js";
import { companionsIn, effectsOf } from "./companions.js";
import { MovedModule } from "./moved-module.js";
import type { Place } from "./place.js";
import { appModule } from "./place.js";
import type TS from "typescript";

/** The code that one run moves out of the config, in one module for each source file. */
export class Mover {
  readonly graph: ModuleGraph;
  readonly #modules = new Map<string, MovedModule>();
  /** The moved modules that generated files import, each with the first such file. */
  readonly #users = new Map<MovedModule, SourceFile>();
  readonly #pending: (() => void)[] = [];

  constructor(readonly output: Output) {
    if (!output.config.graph) throw new Error("There is no config to carry code from.");
    this.graph = output.config.graph;
  }

  /** Whether the app cannot import a module, because it is config or would not load there. */
  mustMove({ path, exports }: ConfigModule): boolean {
    if (path.endsWith(".json") || this.graph.isConfig(path)) return true;
    return exports.isCommonJs && this.output.layout.moduleSystem === "esm" && path.endsWith(".js");
  }

  movedFrom(source: ConfigModule): MovedModule | undefined {
    return this.#modules.get(source.path);
  }

  moduleFor(node: TS.Node): MovedModule {
    const source = this.graph.load(node.getSourceFile().fileName);
    const known = this.movedFrom(source);
    if (known) return known;
    const module = new MovedModule(source, this.#pathFor(source.path), this);
    this.#modules.set(source.path, module);
    if (this.mustMove(source)) this.later(() => this.#addSetUp(module));
    return module;
  }

  homeOf({ target: { from } }: Place): MovedModule | undefined {
    return [...this.#modules.values()].find(
      ({ file }) => "file" in from && from.file === file.path,
    );
  }

  noteUse(place: Place, file: SourceFile): void {
    const home = this.homeOf(place);
    if (home && !this.#users.has(home)) this.#users.set(home, file);
  }

  /** Work is queued, so that neither a cycle nor a long chain of declarations recurses. */
  later(work: () => void): void {
    this.#pending.push(work);
  }

  describe(node: TS.Node): string {
    const file = node.getSourceFile();
    const { line } = file.getLineAndCharacterOfPosition(node.getStart());
    return `${relativePath(this.graph.root, file.fileName)}:${line + 1}`;
  }

  emit(): void {
    while (this.#pending.length > 0) {
      for (const work of this.#pending.splice(0)) work();
      if (this.#pending.length === 0) this.#addCompanions();
    }
    this.#loadAssignmentsFirst();
    this.#loadTheRest();
    for (const module of this.#modules.values()) {
      this.output.texts.set(
        module.file.path + (module.isJavaScript ? ".js" : ".ts"),
        module.print(),
      );
    }
  }

  /** `config/endpoints.cfg.js` gives `config/endpoints`: no name that looks like a config's. */
  #pathFor(source: string): string {
    const name = relativePath(this.graph.root, source)
      .replace(/^(\.\.\/)+|^config\//, "")
      .replace(/(\.config|\.cfg|\.d)?\.\w+$/, "");
    const stem = `${this.output.layout.output}/config/${name}`;
    const taken = new Set([...this.#modules.values()].map(({ file }) => file.path.toLowerCase()));
    return freeName(stem, (path) => taken.has(path.toLowerCase()), "-");
  }

  /** A file's side-effect imports and global types hold for all code in it. */
  #addSetUp(module: MovedModule): void {
    for (const statement of module.source.file.statements) {
      if (ts.isModuleDeclaration(statement) && statement.flags & ts.NodeFlags.GlobalAugmentation) {
        module.keep(statement);
      }
      const specifier = syntax.effectImportOf(statement);
      if (!specifier) continue;
      const target = this.graph.resolve(specifier);
      if (target.kind === "builtin") continue;
      const source = target.kind === "file" ? this.graph.load(target.path) : undefined;
      if (!source || !this.mustMove(source)) {
        const from = "path" in target ? appModule(target.path) : { package: specifier.text };
        module.effectImports.add(importLine(from, module.file));
      } else if (!this.graph.usesForms(source.path)) {
        const other = this.moduleFor(source.file);
        for (const effect of effectsOf(source)) other.keep(effect);
        load(other, module);
      }
    }
  }

  #addCompanions(): void {
    const { files, assignments } = this.output.config;
    for (const path of new Set([...files, ...this.#modules.keys()])) {
      const source = this.graph.load(path);
      if (!this.mustMove(source) && !this.movedFrom(source)) continue;
      for (const node of companionsIn(source, this)) this.moduleFor(node).keep(node);
    }
    if (![...this.#modules.values()].some((module) => module.usesTypes)) return;
    for (const { code } of assignments) {
      const statement = ts.findAncestor(code.node, ({ parent }) => parent === code.file);
      if (statement && !syntax.isDeferred(code.node)) this.moduleFor(statement).keep(statement);
    }
  }

  /** `PT` is shared, so a module may use a type that one it never imported has assigned. */
  #loadAssignmentsFirst(): void {
    const { files, assignments } = this.output.config;
    const assigning = new Set(assignments.map(({ code }) => code.file.fileName));
    const modules = files
      .flatMap((path) => this.#modules.get(path) ?? [])
      .filter((module) => module.usesTypes);
    // From the last to run to the first, so that the source's order wins where only one can.
    for (const module of modules.toReversed()) {
      for (const other of modules.filter(({ source }) => assigning.has(source.path))) {
        if (!loadedBy([other]).has(module) && !loadedBy([module]).has(other)) load(other, module);
      }
    }
  }

  /** A module that only changes what others export has no importer yet. */
  #loadTheRest(): void {
    const [user] = this.#users.values();
    const loaded = loadedBy(this.#users.keys());
    for (const module of this.#modules.values()) {
      if (loaded.has(module) || !effectsOf(module.source).some((node) => module.has(node)))
        continue;
      user?.add(importLine({ file: module.file.path }, user));
    }
  }
}

function importLine(from: ModuleRef, file: SourceFile): string {
  return `import ${literal(file.specifier(from))};`;
}

function load(module: MovedModule, importer: MovedModule): void {
  importer.needs.add(module);
  importer.effectImports.add(importLine({ file: module.file.path }, importer.file));
}

function loadedBy(modules: Iterable<MovedModule>): Set<MovedModule> {
  const loaded = new Set(modules);
  for (const module of loaded) for (const needed of module.needs) loaded.add(needed);
  return loaded;
}
