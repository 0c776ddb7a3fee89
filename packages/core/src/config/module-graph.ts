import type { Host } from "../source/host.js";
import { folderOf, relativePath, resolvePath } from "../source/paths.js";
import type { ConfigCache, Module } from "./module.js";
import { ts } from "./typescript.js";
import type TS from "typescript";

export const CONFIG_PACKAGE = "create-routes/config";

export type Resolved =
  | { kind: "builtin" }
  | { kind: "package" }
  /** Generated files are never read: they may be missing or stale. */
  | { kind: "generated" | "missing" | "file"; path: string };

const EXTENSIONS = [".ts", ".tsx", ".js", ".mts", ".mjs", ".cts", ".cjs", ".json"];
const SOURCE_FILE = /\.([cm]?[jt]s|[jt]sx|json)$/;

/** The files that a config reaches, each read and parsed on first use. */
export class ModuleGraph {
  readonly modules = new Map<string, Module>();
  readonly #texts = new Map<string, string | undefined>();
  readonly #resolved = new Map<TS.Node, Resolved>();
  readonly #isConfig = new Map<string, boolean>();
  #sourceRoot?: string;

  constructor(
    readonly root: string,
    readonly entry: string,
    readonly output: string,
    private readonly host: Host,
    private readonly cache: ConfigCache,
  ) {}

  load(path: string): Module {
    const module =
      this.modules.get(path) ?? this.cache.parse(this.root, path, this.#read(path) ?? "");
    this.modules.set(path, module);
    return module;
  }

  resolve(specifier: TS.StringLiteralLike): Resolved {
    const resolved = this.#resolved.get(specifier) ?? this.#resolve(specifier);
    this.#resolved.set(specifier, resolved);
    return resolved;
  }

  /** Whether a file is part of the config, rather than of the app. The output may not import it. */
  isConfig(path: string): boolean {
    const answer =
      this.#isConfig.get(path) ??
      (path === this.entry ||
        /\.cfg\.\w+$/.test(path) ||
        !this.#isInApp(path) ||
        this.usesForms(path));
    this.#isConfig.set(path, answer);
    return answer;
  }

  /** Whether a file loads `create-routes/config`. Most files are ruled out without a parse. */
  usesForms(path: string): boolean {
    if (!this.#read(path)?.includes(CONFIG_PACKAGE)) return false;
    const module = this.load(path);
    const inline = new RegExp(`require\\(\\s*["'\`]${CONFIG_PACKAGE}`);
    return (
      module.specifiers.some(({ text }) => text === CONFIG_PACKAGE) || inline.test(module.text)
    );
  }

  #isInApp(path: string): boolean {
    this.#sourceRoot ??= this.#findSourceRoot();
    return !relativePath(this.#sourceRoot, path).startsWith("../");
  }

  /** The folder that the app is compiled from: `rootDir`, else the top one above the output. */
  #findSourceRoot(): string {
    const text = this.#read(`${this.root}/tsconfig.json`) ?? "{}";
    const { config } = ts.parseConfigFileTextToJson("tsconfig.json", text) as {
      config?: { compilerOptions?: { rootDir?: unknown } };
    };
    const rootDir = config?.compilerOptions?.rootDir;
    if (typeof rootDir === "string") return resolvePath(this.root, rootDir);
    const [top = "", ...rest] = relativePath(this.root, this.output).split("/");
    return resolvePath(this.root, rest.length > 0 ? top : ".");
  }

  #read(path: string): string | undefined {
    if (!this.#texts.has(path)) this.#texts.set(path, this.host.readFile(path));
    return this.#texts.get(path);
  }

  #resolve(specifier: TS.StringLiteralLike): Resolved {
    if (specifier.text === CONFIG_PACKAGE) return { kind: "builtin" };
    if (!/^\.\.?(\/|$)/.test(specifier.text)) return { kind: "package" };
    return this.locate(resolvePath(folderOf(specifier.getSourceFile().fileName), specifier.text));
  }

  /** What an import of an absolute path leads to. */
  locate(path: string): Resolved {
    if (`${path}/`.startsWith(`${this.output}/`)) return { kind: "generated", path };
    const found = candidatesFor(path).find((candidate) => this.#read(candidate) !== undefined);
    if (found) return { kind: "file", path: found };
    // Prisma's client is often generated elsewhere, and is as likely not to be there yet.
    const isGenerated = /(^|\/)generated(\/|$)/.test(relativePath(this.root, path));
    return { kind: isGenerated ? "generated" : "missing", path };
  }
}

function candidatesFor(path: string): string[] {
  const exact = SOURCE_FILE.test(path) ? [path.replace(/\.([cm]?)js(x?)$/, ".$1ts$2"), path] : [];
  return [
    ...exact,
    ...EXTENSIONS.map((extension) => path + extension),
    ...EXTENSIONS.map((extension) => `${path}/index${extension}`),
    `${path.replace(/\.js$/, "")}.d.ts`,
  ];
}
