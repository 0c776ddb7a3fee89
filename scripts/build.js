import { cpSync, existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { configTypes } from "./config-types.js";
import { root } from "./workspace.js";

const cli = join(root, "packages/cli");
const dist = join(cli, "dist");
const { dependencies } = JSON.parse(readFileSync(join(cli, "package.json"), "utf8"));
const common = {
  absWorkingDir: root,
  bundle: true,
  platform: "node",
  target: "node20.19",
  external: Object.keys(dependencies),
};

async function buildCommands() {
  await build({
    ...common,
    entryPoints: ["routes", "create"].map((name) => join(cli, `src/${name}.ts`)),
    outdir: dist,
    splitting: true,
    // The language server's library is CommonJS, and asks for Node's modules with `require`.
    banner: {
      js: `import { createRequire as __createRequire } from "node:module";\nconst require = __createRequire(import.meta.url);`,
    },
    format: "esm",
  });
  cpSync(join(root, "templates"), join(dist, "templates"), { recursive: true });
  cpSync(join(root, "LICENSE"), join(dist, "LICENSE"));
}

/** `create-routes/config` is bundled apart, so that importing it loads nothing else of ours. */
async function buildConfigExport() {
  const entry = join(cli, "src/config/index.ts");
  const options = { ...common, entryPoints: [entry], packages: "external" };
  await build({ ...options, format: "esm", outfile: join(dist, "config.js") });
  await build({ ...options, format: "cjs", outfile: join(dist, "config.cjs") });
  await configTypes(entry, join(dist, "types"));
}

/** The child process that loads a user's validators, to describe them in OpenAPI. */
async function buildValidatorLoader() {
  const source = (name) => join(cli, `src/validators/${name}.ts`);
  const outdir = join(dist, "validators");
  await build({ ...common, entryPoints: ["child", "hooks"].map(source), outdir, format: "esm" });
  // These two must be the app's own copies, which hold the metadata of its classes.
  const external = ["class-validator", "class-transformer"];
  const outfile = join(outdir, "class-schemas.cjs");
  await build({
    ...common,
    entryPoints: [source("class-schemas")],
    outfile,
    format: "cjs",
    external,
  });
}

// The extension has a build of its own, which tests do not wait for.
for (const name of existsSync(dist) ? readdirSync(dist) : []) {
  if (!name.endsWith(".vsix")) rmSync(join(dist, name), { recursive: true, force: true });
}
await Promise.all([buildCommands(), buildConfigExport(), buildValidatorLoader()]);
