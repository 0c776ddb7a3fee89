import { cpSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
const cli = join(root, "packages/cli");
const dist = join(cli, "dist");
const { dependencies } = JSON.parse(readFileSync(join(cli, "package.json"), "utf8"));

rmSync(dist, { recursive: true, force: true });
await build({
  entryPoints: ["routes", "create"].map((name) => join(cli, `src/${name}.ts`)),
  outdir: dist,
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20.19",
  external: Object.keys(dependencies),
});
cpSync(join(root, "templates"), join(dist, "templates"), { recursive: true });
