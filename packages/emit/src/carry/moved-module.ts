import type { Binding, ConfigModule } from "@create-routes/core";
import { configSyntax as syntax, ts } from "@create-routes/core";
import { identifier, member } from "../print/escape.js";
import type { Export } from "../print/source-file.js";
import { SourceFile } from "../print/source-file.js";
import { CarryError } from "./error.js";
import { stemOf } from "./locate.js";
import type { Mover } from "./mover.js";
import type { Place } from "./place.js";
import { appModule, expressionFor, placeOf } from "./place.js";
import { rewrite } from "./rewrite.js";
import { assignedExport, commentsOf, literalPath, namesIn, unitOf } from "./units.js";
import type TS from "typescript";

type TypeWriter = (file: SourceFile) => string;

/** A type, or what writes one for a file. Under `satisfies`, the code keeps its narrower type. */
export type Annotation = Export | TypeWriter | { satisfies: TypeWriter };

/** How to declare an expression that has to be moved. */
export interface Wish {
  name: string;
  type?: Annotation;
}

/** A declaration, statement or expression that is moved as one. */
interface Unit {
  text: string;
  isExported: boolean;
  /** Set for an expression, which becomes a const. */
  const?: Wish;
}

/** All that is moved out of one source file. */
export class MovedModule {
  readonly file: SourceFile;
  readonly isJavaScript: boolean;
  /** The moved modules that this one imports. */
  readonly needs = new Set<MovedModule>();
  /** Imports for their effects alone, in order. */
  readonly effectImports = new Set<string>();
  /** Declarations that the source took for granted. */
  readonly preamble = new Set<string>();
  /** The imported and required names that moved code uses. */
  readonly usedImports = new Set<Binding>();
  usesExportsObject = false;
  /** Whether moved code uses `PT`, which any file of the config may have added to. */
  usesTypes = false;
  readonly #units = new Map<TS.Node, Unit>();
  readonly #names = new Map<Binding, string>();
  readonly #given = new Set<string>();
  readonly #globals: Set<string>;
  readonly #listedExports = new Set<string>();
  #namespace?: { name: string; text: string };
  #exportsName?: string;

  constructor(
    readonly source: ConfigModule,
    path: string,
    readonly mover: Mover,
  ) {
    this.isJavaScript = /\.[cm]?jsx?$/.test(source.path);
    this.file = new SourceFile(path, mover.output.layout);
    const { declared, globals } = namesIn(source.file, mover);
    this.#globals = globals;
    this.file.declare(...declared, ...globals);
  }

  has(node: TS.Node): boolean {
    return this.#units.has(node);
  }

  keep(node: TS.Node, wish?: Wish): Unit {
    const known = this.#units.get(node);
    if (known) return known;
    const unit: Unit = { text: "", isExported: false };
    if (wish) unit.const = { ...wish, name: this.#newName(wish.name) };
    this.#units.set(node, unit);
    this.mover.later(() => (unit.text = rewrite(node, this)));
    return unit;
  }

  /** Moves the declarations of a name, and gives the name that it has here. */
  keepBinding(binding: Binding): string {
    for (const declaration of binding.declarations) {
      const unit = unitOf(declaration, binding);
      if (!unit) {
        throw new CarryError(
          `${this.mover.describe(declaration)}: code that uses "${binding.name}" cannot be moved into the app.`,
          "The function that declares it is never called. Use a const instead.",
        );
      }
      this.keep(unit);
    }
    return this.nameOf(binding);
  }

  /** A callback's locals come to the top level, where their names may be taken. */
  nameOf(binding: Binding): string {
    if (ts.isSourceFile(binding.scope)) return binding.name;
    const { name } = binding;
    const isFree =
      !this.#given.has(name) &&
      !this.#globals.has(name) &&
      !syntax.topLevelBinding(this.source.file, name);
    const given = this.#names.get(binding) ?? (isFree ? name : this.#newName(name));
    this.#names.set(binding, given);
    this.#given.add(given);
    return given;
  }

  /** A name that a module of the app exports is imported from there, and so shared with the app. */
  exportedByApp(binding: Binding): Place | undefined {
    if (this.mover.mustMove(this.source)) return undefined;
    const [name] =
      [...this.source.exports.named].find(
        ([, node]) =>
          "parent" in node && ts.isIdentifier(node) && syntax.bindingOf(node) === binding,
      ) ?? [];
    if (name === undefined) return undefined;
    const from = appModule(this.source.path);
    return placeOf(name === "default" ? { from, name: binding.name, as: name } : { from, name });
  }

  exportBinding(binding: Binding): Place {
    const name = this.keepBinding(binding);
    for (const declaration of binding.declarations) {
      if (this.has(declaration)) this.keep(declaration).isExported = true;
      else this.#listedExports.add(name);
    }
    return this.#place(name);
  }

  exportExpression(node: TS.Node, wish: Wish): Place {
    const unit = this.keep(node, wish);
    return this.#place(unit.const?.name ?? wish.name);
  }

  exportNamespace(name: string, write: () => string): Place {
    if (!this.#namespace) {
      const namespace = { name: this.#newName(name), text: "" };
      this.#namespace = namespace;
      this.mover.later(() => (namespace.text = write()));
    }
    return this.#place(this.#namespace.name);
  }

  /** What stands for `module.exports`, with one of its assigned members or else all. */
  exportsObject(key?: string, name = stemOf(this.source.path)): Place {
    this.usesExportsObject = true;
    for (const statement of this.source.file.statements) {
      const assigned = assignedExport(statement);
      if (assigned !== undefined && (key ?? assigned) === assigned) this.keep(statement);
    }
    const { whole } = this.source.exports;
    if (whole) return this.exportExpression(whole, { name });
    this.#exportsName ??= this.#newName(name);
    this.preamble.add(`export const ${this.#exportsName} = {};`);
    return this.#place(this.#exportsName);
  }

  refer(place: Place, isType = false): string {
    const { from, name, as } = place.target;
    const isKit = "file" in from && from.file.endsWith("/lib/endpoint-kit");
    this.usesTypes ||= isKit && !isType && (name === "PT" || as === "namespace");
    const home = this.mover.homeOf(place);
    if (home && home !== this && !isType) this.needs.add(home);
    return expressionFor(place, this.file, isType);
  }

  /** The text of the module. Top-level code keeps its order, and what was inside it follows. */
  print(): string {
    const order = (node: TS.Node): number => {
      const { parent } = node;
      if (syntax.isPlainAssignment(parent) && syntax.isTopLevel(parent)) return parent.parent.end;
      const isExport = ts.isExportAssignment(parent) || node === this.source.exports.whole;
      const isInner = syntax.isDeferred(node) || (this.#units.get(node)?.const && !isExport);
      return node.end + (isInner ? this.source.text.length : 0);
    };
    const parts = [...this.#units]
      .sort(([a], [b]) => order(a) - order(b) || a.pos - b.pos)
      .map(([node, unit]) => commentsOf(node) + this.#printUnit(node, unit));
    if (this.#namespace)
      parts.push(`export const ${this.#namespace.name} = ${this.#namespace.text};`);
    if (this.#listedExports.size > 0)
      parts.push(`export { ${[...this.#listedExports].join(", ")} };`);
    this.file.add(...this.preamble, ...parts);
    const effects = [...this.effectImports].join("\n");
    const text = [effects, this.file.print()].filter(Boolean).join("\n");
    return /^(import|export)\b/m.test(text) ? `${text}\n` : `${text}\n\nexport {};\n`;
  }

  #printUnit(node: TS.Node, { text, isExported, const: wish }: Unit): string {
    if (!wish) return `${isExported ? "export " : ""}${text}`;
    const { name, type } = wish;
    const shared = this.#alreadyMade(node);
    if (shared || !type || this.isJavaScript) return `export const ${name} = ${shared ?? text};`;
    if ("satisfies" in type) {
      return `export const ${name} = (${text}) satisfies ${type.satisfies(this.file)};`;
    }
    const written = typeof type === "function" ? type(this.file) : this.file.useType(type);
    return `export const ${name}: ${written} = ${text};`;
  }

  /** Where moved code already holds an expression's value, which must not be made twice. */
  #alreadyMade(node: TS.Node): string | undefined {
    const { parent } = node;
    if (syntax.isPlainAssignment(parent) && this.has(parent.parent)) {
      return rewrite(parent.left, this);
    }
    const { holder, keys } = literalPath(node);
    let name = keys.length > 0 ? this.#units.get(holder)?.const?.name : undefined;
    const { parent: owner } = holder;
    if (ts.isVariableDeclaration(owner) && this.has(owner) && ts.isIdentifier(owner.name)) {
      const binding = syntax.bindingOf(owner.name);
      name ??= binding && this.nameOf(binding);
    }
    return name && keys.reduce(member, name);
  }

  #newName(wanted: string): string {
    const name = this.file.newLocal(identifier(wanted), this.#given);
    this.#given.add(name);
    return name;
  }

  #place(name: string): Place {
    return placeOf({ from: { file: this.file.path }, name });
  }
}
