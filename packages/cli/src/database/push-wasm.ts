import { mkdirSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { SqlMigrationAwareDriverAdapterFactory } from "@prisma/driver-adapter-utils";
import { UserError } from "../user-error.js";
import type { PrismaProject } from "./prisma-project.js";
import { needsNativeEngine, rowsDoNotFit, wouldLoseData } from "./refusals.js";
import { startWasmEngine } from "./wasm-engine.js";

type Adapter = SqlMigrationAwareDriverAdapterFactory;

/** Pushes without the native engine, and tells whether the database changed. */
export async function pushWithWasm(project: PrismaProject, force: boolean): Promise<boolean> {
  const { files, filters } = project;
  const engine = await startWasmEngine(files, adapterFor(project));
  const result = await engine.schemaPush({ schema: { files }, filters, force: false });
  if (result.unexecutable.length > 0) throw rowsDoNotFit(result.unexecutable);
  if (result.warnings.length === 0) return result.executedSteps > 0;
  if (!force) throw wouldLoseData(result.warnings);
  await engine.schemaPush({ schema: { files }, filters, force });
  return true;
}

function adapterFor(project: PrismaProject): Adapter {
  if (project.url.startsWith("file:")) return sqliteAdapter(project);
  throw needsNativeEngine("this kind of database");
}

function sqliteAdapter({ root, configFolder, url }: PrismaProject): Adapter {
  const path = resolve(configFolder, url.replace(/^file:|\?.*/g, ""));
  mkdirSync(dirname(path), { recursive: true });
  const { PrismaLibSql } = loadAdapter<"PrismaLibSql">(root, "@prisma/adapter-libsql");
  return new PrismaLibSql({ url: pathToFileURL(path).href, timeout: 5000 });
}

function loadAdapter<Name extends string>(
  root: string,
  name: string,
): Record<Name, new (config: object) => Adapter> {
  const require = createRequire(join(root, "package.json"));
  try {
    require.resolve(name);
  } catch {
    throw new UserError(
      `Without Prisma's native schema engine, pushing needs the package ${name}.`,
      `Run \`npm install ${name}\`.`,
    );
  }
  return require(name) as Record<Name, new (config: object) => Adapter>;
}
