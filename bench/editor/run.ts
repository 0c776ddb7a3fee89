// npm run bench:editor [-- diagnostics memory completion]
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

// Bundled like the server that ships: tsx would add work to every closure.
const bundle = new URL("../../.cache/bench/editor.mjs", import.meta.url);
await build({
  entryPoints: [fileURLToPath(new URL("measure.ts", import.meta.url))],
  outfile: fileURLToPath(bundle),
  bundle: true,
  platform: "node",
  format: "esm",
  external: ["typescript", "@prisma/*", "vscode-*"],
});
await import(bundle.href);
