import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { analyse, toPosix } from "@create-routes/core";
import { diskHost } from "./disk/disk-host.js";
import { emit } from "./emit/emit.js";

const root = toPosix(process.cwd());
const { table, layout, config, findings } = analyse(root, diskHost);
for (const { span, message } of findings.diagnostics) console.error(`${span.file}: ${message}`);
if (!table || findings.hasErrors) process.exit(1);
const { files, stubs } = await emit(table, layout, config);
for (const [path, text] of [...files, ...stubs]) {
  if (stubs.has(path) && existsSync(join(root, path))) continue;
  mkdirSync(dirname(join(root, path)), { recursive: true });
  writeFileSync(join(root, path), text);
}
