import type { Entries, Expect } from "../config/expect.js";
import { contentSpan } from "../config/expect.js";
import type { StringValue } from "../config/value.js";
import type { DataModel } from "../schema/data-model.js";
import type { Findings } from "../source/findings.js";
import type { Host } from "../source/host.js";
import { folderOf, relativePath, resolvePath } from "../source/paths.js";
import { startOf } from "../source/span.js";
import type { Layout } from "./layout.js";
import { readModuleSettings } from "./module-settings.js";
import { readTsconfig, sourceFolder } from "./tsconfig.js";

const MODULE_EXTENSIONS = [".ts", ".tsx", ".js", ".d.ts"];

export function readLayout(
  root: string,
  top: Entries<"output" | "db">,
  host: Host,
  expect: Expect,
): Layout {
  const output = expect.string(top.output?.value);
  const db = expect.string(top.db?.value);
  const tsconfig = readTsconfig(root, host);
  const source = sourceFolder(root, tsconfig);
  const defaultDb = `${source}/db`;
  return {
    root,
    output: (output && readOutput(root, output, host, expect.findings)) ?? `${source}/generated`,
    modules: `${source}/modules`,
    db: (db ? readDb(root, db, host, expect.findings) : findModule(defaultDb, host)) ?? defaultDb,
    ...readModuleSettings(root, host, tsconfig),
  };
}

function readOutput(
  root: string,
  value: StringValue,
  host: Host,
  findings: Findings,
): string | undefined {
  const path = resolvePath(root, value.value);
  const problem = outputProblem(relativePath(root, path), path, host);
  if (problem === undefined) return path;
  findings.error("bad-value", contentSpan(value), `The output cannot be ${problem}.`, {
    hint: 'Name a folder inside the project, such as "src/generated".',
  });
  return undefined;
}

function outputProblem(fromRoot: string, path: string, host: Host): string | undefined {
  const parts = fromRoot.split("/");
  if (fromRoot === "") return "the project's own folder";
  if (parts[0] === "..") return "outside the project";
  if (parts.includes("node_modules") || parts.includes(".git")) return "in node_modules or .git";
  if (/[<>:"|?*\p{Cc}]/u.test(fromRoot)) return "a path that Windows does not allow";
  return host.readFile(path) === undefined ? undefined : "a file";
}

function readDb(
  root: string,
  value: StringValue,
  host: Host,
  findings: Findings,
): string | undefined {
  const path = resolvePath(root, value.value);
  const found = findModule(path, host) ?? findModule(path.replace(/\.(tsx?|js)$/, ""), host);
  if (found !== undefined) return found;
  const hint = /\.[cm][jt]s$/.test(path)
    ? 'Export `prisma` again from a .ts module, and name that, such as "src/db".'
    : 'Name the module that exports `prisma`, from the project\'s folder, such as "src/db".';
  const message = `There is no .ts or .js module at "${value.value}".`;
  findings.error("bad-value", contentSpan(value), message, { hint });
  return undefined;
}

/** The module at a path without extension, or its folder's index. */
function findModule(path: string, host: Host): string | undefined {
  return [path, `${path}/index`].find((module) =>
    MODULE_EXTENSIONS.some((extension) => host.readFile(module + extension) !== undefined),
  );
}

/** `prisma generate` clears the folder of its client, and would take our output with it. */
export function checkClientFolder(
  layout: Layout,
  schema: DataModel,
  top: Entries<"output">,
  findings: Findings,
): void {
  if (schema.client.kind !== "file") return;
  const folder = folderOf(schema.client.path);
  if (!`${layout.output}/`.startsWith(`${folder}/`)) return;
  const value = top.output?.value;
  findings.error(
    "bad-value",
    value?.span ?? startOf(schema.models[0]?.span.file ?? `${layout.root}/routes.config.ts`),
    `The output is in ${relativePath(layout.root, folder) || "."}, which \`prisma generate\` clears for its client.`,
    { hint: 'Set `output` in routes.config.ts to another folder, such as "src/api".' },
  );
}
