import type { Diagnostic } from "../source/diagnostic.js";
import type { Findings } from "../source/findings.js";
import type { Host } from "../source/host.js";
import { resolvePath } from "../source/paths.js";
import type { Span } from "../source/span.js";
import { startOf } from "../source/span.js";
import { Effects } from "./effects.js";
import { Evaluator } from "./evaluator.js";
import { missingFile, readExport } from "./imports.js";
import { effectImportOf } from "./links.js";
import { ModuleGraph } from "./module-graph.js";
import type { Module } from "./module.js";
import { ConfigCache } from "./module.js";
import type { Code, Value } from "./value.js";

export { ConfigCache };

/** The names of a config file, in the order in which they are tried. */
export const CONFIG_FILES: readonly string[] = ["ts", "mts", "cts", "js", "mjs", "cjs"].map(
  (extension) => `routes.config.${extension}`,
);

/** A statement such as `PT.L.Tags = new PType({…})`. */
export interface Assignment {
  /** Such as `["PT", "L", "Tags"]`. */
  path: string[];
  value: Value;
  /** The whole assignment. */
  code: Code;
}

export interface Config {
  /** Absent when the project has no config file. */
  file?: string;
  value?: Value;
  /** The config file, and the files that it takes data or our forms from. */
  files: string[];
  assignments: Assignment[];
  /** Set when one of `files` has a syntax error. Other findings there may only follow from it. */
  isBroken?: boolean;
  /** The spreads and keys that keep a whole object or array from being read. */
  obstacles?: readonly Span[];
  /** Every module that was parsed, and the way to those that were not. */
  graph?: ModuleGraph;
}

/** Reads the project's config without running it. Whatever the text, it does not throw. */
export function readConfig(
  root: string,
  host: Host,
  findings: Findings,
  cache: ConfigCache = new ConfigCache(),
): Config {
  const file = CONFIG_FILES.map((name) => resolvePath(root, name)).find(
    (path) => host.readFile(path) !== undefined,
  );
  if (!file) return { files: [], assignments: [] };

  const attempt = (output: string): Reading => {
    const graph = new ModuleGraph(root, file, output, host, cache);
    const reading = readWithinStack(graph);
    cache.keep(root, graph.modules, output);
    return reading;
  };
  // The output folder decides which imports are read, and is itself a setting.
  const usual = resolvePath(root, "src/generated");
  const guess = cache.lastOutput(root) ?? usual;
  const first = attempt(guess);
  const { value } = first.config;
  const said = value?.kind === "object" && value.entries.find(({ key }) => key === "output")?.value;
  const output = said && said.kind === "string" ? resolvePath(root, said.value) : usual;
  const { config, diagnostics, reader } = output === guess ? first : attempt(output);
  for (const diagnostic of diagnostics) findings.report(diagnostic);
  if (reader) reader.report = (diagnostic) => findings.report(diagnostic);
  return config;
}

interface Reading {
  config: Config;
  diagnostics: Diagnostic[];
  reader?: Evaluator;
}

/** Depth is bounded wherever a config can be expected to have it. This catches the rest. */
function readWithinStack(graph: ModuleGraph): Reading {
  try {
    return read(graph);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    const message = "The config is nested too deeply to be read.";
    return {
      config: { file: graph.entry, files: [graph.entry], assignments: [], graph },
      diagnostics: [aboutFile(graph.entry, "not-static", message, "Flatten it.")],
    };
  }
}

function read(graph: ModuleGraph): Reading {
  const entry = graph.load(graph.entry);
  const effects = new Effects(graph);
  const members = new Set<Module>();
  addMember(entry, members, graph);
  effects.scan([...members]);
  for (;;) {
    const diagnostics: Diagnostic[] = [];
    const reader = new Evaluator(graph, effects, (diagnostic) => diagnostics.push(diagnostic));
    const value = readExport(entry, "default", { node: entry.file, file: entry.file }, reader);
    const assignments = [...effects.assignments].flatMap(([path, list]) =>
      list.map((code) => ({ path: path.split("."), value: reader.assigned(code), code })),
    );
    reader.finish();
    for (const { fileName } of reader.sources) addMember(graph.load(fileName), members, graph);
    // A file that turned out to hold data may also change what has just been read.
    if (effects.scan([...members])) continue;

    const broken = [...members].flatMap((module) => module.syntaxError ?? []);
    const missing = [...members]
      .filter((module) => !module.syntaxError && graph.isConfig(module.path))
      .flatMap((module) => module.specifiers)
      .filter((specifier) => graph.resolve(specifier).kind === "missing");
    if (!value && !entry.syntaxError) {
      const hint = "Add `export default defineRoutes({});`.";
      diagnostics.push(aboutFile(entry.path, "bad-value", "The config exports nothing.", hint));
    }
    const files = [...members].map((module) => module.path);
    const isBroken = broken.length > 0;
    const { obstacles } = reader;
    return {
      config: { file: entry.path, value, files, assignments, isBroken, obstacles, graph },
      diagnostics: [...broken, ...missing.map(missingFile), ...diagnostics],
      reader,
    };
  }
}

/** Adds a file after those of its imports that may have effects on the config, as they would run. */
function addMember(
  module: Module,
  members: Set<Module>,
  graph: ModuleGraph,
  open = new Set<Module>(),
): void {
  if (members.has(module) || open.has(module)) return;
  open.add(module);
  const forEffect = new Set(module.file.statements.map(effectImportOf));
  for (const specifier of graph.isConfig(module.path) ? module.specifiers : []) {
    const target = graph.resolve(specifier);
    if (target.kind !== "file") continue;
    if (forEffect.has(specifier) || graph.isConfig(target.path)) {
      addMember(graph.load(target.path), members, graph, open);
    }
  }
  members.add(module);
}

function aboutFile(
  file: string,
  code: Diagnostic["code"],
  message: string,
  hint: string,
): Diagnostic {
  return { code, severity: "error", span: startOf(file), message, hint };
}
