// Builds the .vsix, by default into the create-routes package: node build.js [file]
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));
const target = resolve(process.argv[2] ?? here("../cli/dist/create-routes.vsix"));
const common = { bundle: true, platform: "node", target: "node20", logLevel: "warning" };

/** Core loads these two on first use, and Prisma's finds its wasm by path, so they stay files. */
const SERVER_PACKAGES = {
  typescript: ["lib/typescript.js", "LICENSE.txt"],
  "@prisma/prisma-schema-wasm": ["src"],
};

async function stageServer(folder) {
  await build({
    ...common,
    entryPoints: [here("../lsp/src/main.ts")],
    outfile: join(folder, "main.mjs"),
    format: "esm",
    external: Object.keys(SERVER_PACKAGES),
    banner: { js: 'const require = (await import("node:module")).createRequire(import.meta.url);' },
  });
  for (const [name, files] of Object.entries(SERVER_PACKAGES)) {
    const home = dirname(createRequire(here("../core/")).resolve(`${name}/package.json`));
    for (const file of ["package.json", ...files]) {
      cpSync(join(home, file), join(folder, "node_modules", name, file), { recursive: true });
    }
  }
}

async function stageExtension(folder) {
  const { devDependencies, ...manifest } = readJson(here("package.json"));
  // The extension compares this with each project's create-routes.
  const { version } = readJson(here("../cli/package.json"));
  const files = ["extension.cjs", "README.md", "server"];
  writeFileSync(join(folder, "package.json"), JSON.stringify({ ...manifest, version, files }));
  cpSync(here("README.md"), join(folder, "README.md"));
  await build({
    ...common,
    entryPoints: [here("src/extension.ts")],
    outfile: join(folder, "extension.cjs"),
    format: "cjs",
    external: ["vscode"],
  });
}

const stage = mkdtempSync(join(tmpdir(), "create-routes-vsix-"));
try {
  await Promise.all([stageServer(join(stage, "server")), stageExtension(stage)]);
  mkdirSync(dirname(target), { recursive: true });
  // With a fixed date the same source gives the same bytes, and so does the tarball around them.
  process.env.SOURCE_DATE_EPOCH ??= "1000000000";
  await createVSIX({
    cwd: stage,
    packagePath: target,
    dependencies: false,
    allowMissingRepository: true,
    skipLicense: true,
  });
} finally {
  rmSync(stage, { recursive: true, force: true });
}
