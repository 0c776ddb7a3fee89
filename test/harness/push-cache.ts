import { createHash } from "node:crypto";
import { cpSync, existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { VERSIONS } from "../../packages/cli/src/versions.js";
import { checkout, type Project, succeeded } from "./project.js";

const CACHE = join(checkout, ".cache/pushed");
const PRODUCTS = ["src/generated/prisma", "dev.db"];

/** `routes db push` for a new app. On SQLite, a schema seen before is served from `.cache`. */
export async function pushOnce(app: Project) {
  const inputs = ["prisma.config.ts", "tsconfig.json"]
    .concat(app.exists("prisma") ? app.list("prisma").map((path) => `prisma/${path}`) : [])
    .map((path) => [path, app.read(path)]);
  const key = JSON.stringify([VERSIONS.prisma, JSON.parse(app.read("package.json")).type, inputs]);
  const entry = join(CACHE, createHash("sha256").update(key).digest("hex").slice(0, 24));
  if (existsSync(entry)) return cpSync(entry, app.root, { recursive: true });

  succeeded(await app.routes("db", "push"));
  if (!app.exists("prisma") || !PRODUCTS.every((path) => app.exists(path))) return;

  // Filled aside and then renamed, since another worker may be reading or writing the same entry.
  mkdirSync(CACHE, { recursive: true });
  const draft = mkdtempSync(`${entry}-`);
  for (const path of PRODUCTS) cpSync(app.path(path), join(draft, path), { recursive: true });
  try {
    renameSync(draft, entry);
  } catch {
    rmSync(draft, { recursive: true });
  }
}
