import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { dirname, join, relative } from "node:path";
import { root } from "./workspace.js";

const cacheFile = join(root, ".cache/config-types.json");

/** Writes the declarations of `entry`, once as ES modules and once as CommonJS. */
export async function configTypes(entry, folder) {
  const declarations = cached() ?? (await compile(entry));
  for (const [name, type] of Object.entries({ esm: "module", commonjs: "commonjs" })) {
    const files = { ...declarations, "package.json": `${JSON.stringify({ type })}\n` };
    for (const [path, text] of Object.entries(files)) write(join(folder, name, path), text);
  }
}

/** Starting the compiler would be most of the build, and these sources seldom change. */
function cached() {
  try {
    const { sources, hash, declarations } = JSON.parse(fs.readFileSync(cacheFile, "utf8"));
    return hash === hashOf(sources) ? declarations : undefined;
  } catch {
    return undefined;
  }
}

async function compile(entry) {
  const { default: ts } = await import("typescript");
  const program = ts.createProgram([entry], {
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.NodeNext,
    lib: ["lib.es2023.d.ts"],
    types: ["node"],
    strict: true,
    noCheck: true,
    declaration: true,
    emitDeclarationOnly: true,
    newLine: ts.NewLineKind.LineFeed,
    rootDir: root,
    outDir: root,
  });
  const declarations = {};
  const { diagnostics } = program.emit(undefined, (path, text) => {
    declarations[relative(root, path)] = text;
  });
  if (diagnostics.length > 0) {
    throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
  }
  const sources = Object.keys(declarations).map((path) => path.replace(/\.d\.ts$/, ".ts"));
  write(cacheFile, JSON.stringify({ sources, hash: hashOf(sources), declarations }));
  return declarations;
}

function hashOf(sources) {
  const hash = createHash("sha256");
  for (const path of [...sources, "scripts/config-types.js"]) {
    hash.update(fs.readFileSync(join(root, path)));
  }
  return hash.digest("hex");
}

function write(path, text) {
  fs.mkdirSync(dirname(path), { recursive: true });
  fs.writeFileSync(path, text);
}
