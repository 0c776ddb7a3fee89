import { existsSync } from "node:fs";
import type { DataModel, Layout, RouteTable } from "@create-routes/core";
import { folderOf, readTsconfig, relativePath } from "@create-routes/core";
import { literal } from "@create-routes/emit/escape";
import { diskHost } from "../disk/disk-host.js";
import { declaredPackages, missingPackages, packageManager } from "../disk/packages.js";
import { formatNotice } from "../report/failure.js";
import { installLine, versionWarnings } from "../report/generated.js";
import { MAKES_APP } from "./db-module.js";
import type { Source } from "./sources.js";
import { importPath } from "./sources.js";

const USE_OUR_ADAPTER =
  "On Prisma 7, use `new SqliteAdapter({ url })`, which reads the same file. Import it from lib/database/sqlite in the output folder, and `routes gen` writes it there.";

export function nextSteps(
  layout: Layout,
  { schema, settings }: RouteTable,
  sources: Source[],
  packages: string[],
): string {
  const { root } = layout;
  const manager = packageManager(root);
  const missing = missingPackages(root, packages);
  const app = sources.find(({ text }) => MAKES_APP.test(text));
  const from = app?.module ?? `${folderOf(layout.modules)}/app`;
  const variable = /([\w$]+)\s*(?::[^=;\n]+)?=\s*express\(/.exec(app?.text ?? "")?.[1] ?? "app";
  const place = app ? relativePath(root, app.path) : "the module that makes your Express app";
  return [
    "Next:",
    missing.length > 0 ? `  1. Add what the routes need: ${missing.join(", ")}` : "  1. Install:",
    `       ${missing.length > 0 ? installLine(root, missing, schema.provider) : `${manager} install`}`,
    "  2. Generate the source:",
    `       ${manager} run routes gen`,
    `  3. Mount it in ${place}, ahead of any app-wide body parser:`,
    `       import { routes } from ${literal(importPath(from, `${layout.output}/index`, layout))};`,
    `       ${variable}.use(routes);`,
    settings.isEmbedded
      ? "     Your own routes answer as before, wherever they are declared."
      : "     It can take over paths of yours, such as GET /, unless the config has `embedded: true`.",
  ].join("\n");
}

/** What in the project would keep the generated source from building, or from being safe. */
export function projectWarnings(
  { root, db }: Layout,
  schema: DataModel,
  sources: Source[],
  packages: string[],
): string[] {
  const warnings = versionWarnings(root, packages, schema.provider);
  const warn = (message: string, hint: string): void => {
    warnings.push(formatNotice("warning", message, hint));
  };
  if (declaredPackages(root).has("@prisma/adapter-better-sqlite3")) {
    warn(
      "@prisma/adapter-better-sqlite3 can lose acknowledged writes: it has one connection, so a write made during another request's transaction is rolled back with it.",
      USE_OUR_ADAPTER,
    );
  }
  const stock = sources.find(({ text }) => /\bnew\s+PrismaLibSql\b/i.test(text));
  if (stock) {
    const place = relativePath(root, stock.path);
    warn(
      `The libsql adapter in ${place} leaves a connection open after each transaction, and can lose the writes that follow a "database is locked".`,
      USE_OUR_ADAPTER,
    );
    if (hasBigInt(schema) && !stock.text.includes("intMode")) {
      warn(
        `The libsql adapter in ${place} throws on BigInt values above 2^53.`,
        'Add intMode: "bigint" to its options.',
      );
    }
  }
  const { options } = readTsconfig(root, diskHost);
  if (options.noPropertyAccessFromIndexSignature === true) {
    warn(
      'The generated source does not compile with "noPropertyAccessFromIndexSignature": true.',
      "Set it to false in tsconfig.json.",
    );
  }
  if (!existsSync(`${root}/tsconfig.json`)) {
    warn(
      "The generated source is TypeScript, and this project has no tsconfig.json.",
      "Add one and build with tsc, or start the app with tsx.",
    );
  } else if (isPlainJavaScript(db) && options.allowJs !== true) {
    warn(
      `The generated source imports ${relativePath(root, db)}.js, which tsc will not read.`,
      'Set "allowJs": true in tsconfig.json.',
    );
  }
  return warnings;
}

function isPlainJavaScript(module: string): boolean {
  return existsSync(`${module}.js`) && ![".ts", ".d.ts"].some((end) => existsSync(module + end));
}

function hasBigInt({ models }: DataModel): boolean {
  return models.some(({ fields }) =>
    fields.some((field) => field.kind === "scalar" && field.type === "BigInt"),
  );
}
