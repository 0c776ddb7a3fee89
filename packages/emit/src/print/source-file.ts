import { posix } from "node:path";
import type { Layout } from "@create-routes/core";
import { folderOf, freeName, relativePath } from "@create-routes/core";
import { identifier, isReserved, literal } from "./escape.js";

export type ModuleRef =
  | { package: string }
  /** Absolute. Without an extension it is TypeScript; any extension is kept as it is. */
  | { file: string; extension?: string };

/** Something that a module exports. The printer writes the import and picks the local name. */
export interface Export {
  from: ModuleRef;
  name: string;
  /** With `default` or `namespace`, `name` is only the preferred local name. */
  as?: "default" | "namespace";
}

interface Import extends Export {
  local: string;
  isType: boolean;
}

/** The parameters and variables that emitted functions use without asking. */
const COMMON_LOCALS = "req res next user params query where data tx total";

/** One module of the output. It collects imports while the body is being put together. */
export class SourceFile {
  readonly #imports = new Map<string, Import>();
  readonly #taken = new Set(COMMON_LOCALS.split(" "));
  readonly #locals = new Map<string, string>();
  readonly #parts: string[] = [];
  /** Lines for the compiler, which come before the imports. */
  readonly directives: string[] = [];
  /** Every module that this file imports or names, once it is printed. */
  readonly references: ModuleRef[] = [];

  /** `path` is absolute and has no extension. */
  constructor(
    readonly path: string,
    readonly layout: Layout,
  ) {}

  /** Claims top-level names, so that imports steer clear of them. Call it before `use`. */
  declare(...names: string[]): void {
    for (const name of names) {
      if ([...this.#imports.values()].some((item) => item.local === name)) {
        throw new Error(`${name} is declared in ${this.path} after an import took that name.`);
      }
      this.#taken.add(name);
    }
  }

  /** A name for a variable that shadows nothing. Asking again gives the same one. */
  local(wanted: string): string {
    const name = this.#locals.get(wanted) ?? this.#claim(wanted);
    this.#locals.set(wanted, name);
    return name;
  }

  /** As `local`, but numbered past the names that the caller has `given` to something else. */
  newLocal(wanted: string, given: ReadonlySet<string>): string {
    return this.local(freeName(wanted, (other) => given.has(this.local(other))));
  }

  /** The name by which this file refers to a value. Asking imports it, so ask only for what is printed. */
  use(target: Export): string {
    return this.#import(target, false);
  }

  /** The name by which this file refers to a type. */
  useType(target: Export): string {
    return this.#import(target, true);
  }

  /** Appends top-level code. */
  add(...code: string[]): void {
    this.#parts.push(...code);
  }

  /** The text of an import from this file. */
  specifier(module: ModuleRef): string {
    this.references.push(module);
    if ("package" in module) return module.package;
    // By way of its folder, because a module may share its name with a folder above this file.
    const folder = relativePath(folderOf(this.path), folderOf(module.file));
    const path = posix.join(folder, posix.basename(module.file));
    const extension = module.extension ?? (this.layout.moduleSystem === "esm" ? ".js" : "");
    return `${path.startsWith("../") ? "" : "./"}${path}${extension}`;
  }

  print(): string {
    const bySpecifier = new Map<string, Import[]>();
    const body = this.#parts.join("\n\n");
    for (const item of this.#imports.values()) {
      const specifier = this.specifier(item.from);
      bySpecifier.set(specifier, [...(bySpecifier.get(specifier) ?? []), item]);
    }
    const imports = [...bySpecifier]
      .sort(([a], [b]) => importRank(a) - importRank(b) || compare(a, b))
      .flatMap(([specifier, items]) => importLines(specifier, items));
    return [[...this.directives, ...imports].join("\n"), body].filter(Boolean).join("\n\n");
  }

  #import(target: Export, isType: boolean): string {
    const { from } = target;
    if ("file" in from && from.file === this.path) return target.name;
    const key = `${"file" in from ? from.file : from.package} ${target.as ?? `.${target.name}`}`;
    const known = this.#imports.get(key) ?? { ...target, local: this.#claim(target.name), isType };
    known.isType &&= isType;
    this.#imports.set(key, known);
    return known.local;
  }

  #claim(wanted: string): string {
    const stem = isReserved(wanted) ? wanted : identifier(wanted);
    const name = freeName(stem, (other) => this.#taken.has(other) || isReserved(other));
    this.#taken.add(name);
    return name;
  }
}

/** By code unit, because the order of a locale differs between machines. */
export function compare(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}

function importRank(specifier: string): number {
  if (specifier.startsWith("node:")) return 0;
  if (specifier.startsWith("../")) return 2;
  return specifier.startsWith("./") ? 3 : 1;
}

function importLines(specifier: string, items: Import[]): string[] {
  const from = `from ${literal(specifier)};`;
  const keyword = (isType: boolean): string => (isType ? "import type" : "import");
  const lines = items
    .filter((item) => item.as)
    .map(
      (item) =>
        `${keyword(item.isType)} ${item.as === "namespace" ? "* as " : ""}${item.local} ${from}`,
    );
  const named = items
    .filter((item) => !item.as)
    .sort((a, b) => compare(a.name.toLowerCase(), b.name.toLowerCase()));
  if (named.length === 0) return lines;
  const onlyTypes = named.every((item) => item.isType);
  const names = named.map(({ name, local, isType }) => {
    return `${isType && !onlyTypes ? "type " : ""}${name}${local === name ? "" : ` as ${local}`}`;
  });
  return [...lines, `${keyword(onlyTypes)} { ${names.join(", ")} } ${from}`];
}
