import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import type { DataModel, Host, Layout } from "@create-routes/core";
import { analyse, folderOf, relativePath, SchemaCache } from "@create-routes/core";
import { loadProject } from "../commands/load-project.js";
import { diskHost } from "../disk/disk-host.js";
import { MANIFEST_NAME } from "../disk/manifest.js";
import { emitProject } from "../emit-project.js";
import { DiagnosticsError } from "../report/diagnostics.js";
import { addGenerator, readPackageJson } from "./add-generator.js";
import { nextSteps, projectWarnings } from "./advice.js";
import { configFor } from "./config-text.js";
import { chooseDbModule } from "./db-module.js";
import { excludeFromBuild } from "./exclude-config.js";
import { readSources } from "./sources.js";

/**
 * Prepares an existing project. It generates nothing, because the project must still build
 * before the packages that the output needs are installed.
 */
export async function init(root: string): Promise<void> {
  readPackageJson(root);
  const caches = { schema: new SchemaCache() };
  const { table, layout: found, config: existing, findings } = analyse(root, diskHost, caches);
  if (!table) throw new DiagnosticsError(findings.diagnostics, root, diskHost);

  const sources = readSources(root);
  const fromRoot = (path: string): string => relativePath(root, path);
  const configFile = existing.file ?? `${root}/routes.config.ts`;
  const files = new Map<string, string>();
  const done: string[] = [];
  const needed = ["express", "zod", "@prisma/client"];
  if (existing.file === undefined) {
    const folder = freeOutput(found, table.schema);
    const db = chooseDbModule(sources, { ...found, output: folder }, table.schema);
    for (const [path, text] of Object.entries(db.files)) files.set(path, text);
    needed.push(...db.packages);
    const output = fromRoot(folder);
    const { text, hidden, moved } = configFor(table.schema, sources, output, fromRoot(db.module));
    files.set(configFile, text);
    done.push(`The routes take \`prisma\` from ${fromRoot(db.module)}.`);
    done.push(
      `No model is served yet. Open one in ${fromRoot(configFile)} with \`disabled: false\`.`,
    );
    if (hidden.length > 0) done.push(["Hid the fields that look secret:", ...hidden].join("\n  "));
    if (moved.length > 0)
      done.push(["Moved the models whose path is taken:", ...moved].join("\n  "));
  } else done.push(`Kept ${fromRoot(configFile)} as it is.`);

  // A trial run on the new files, so that a project that cannot be served is left untouched.
  const host: Host = {
    ...diskHost,
    readFile: (path) => files.get(path) ?? diskHost.readFile(path),
  };
  const project = loadProject(root, { host, caches });
  const { layout } = project;
  const emitted = await emitProject(project.table, layout, project.config, host);
  const packages = [...new Set([...needed, ...emitted.packages])];

  for (const [path, text] of files) {
    mkdirSync(folderOf(path), { recursive: true });
    writeFileSync(path, text, { flag: "wx" });
    console.log(`Wrote ${fromRoot(path)}.`);
  }
  if (excludeFromBuild(root, configFile)) {
    done.push(`Excluded ${fromRoot(configFile)} from the build in tsconfig.json.`);
  }
  done.push(...(await addGenerator(root)));
  console.log(`${done.join("\n")}\n\n${nextSteps(layout, project.table, sources, packages)}`);
  for (const warning of projectWarnings(layout, table.schema, sources, packages))
    console.error(`\n${warning}`);
}

/** The usual folder, unless Prisma's client or another tool's index has it. */
function freeOutput({ output }: Layout, { client }: DataModel): string {
  const isTaken =
    (client.kind === "file" && folderOf(client.path) === output) ||
    (!existsSync(`${output}/${MANIFEST_NAME}`) &&
      ["index.ts", "index.js", "lib", "openapi.json"].some((name) =>
        existsSync(`${output}/${name}`),
      ));
  return isTaken ? `${output}-routes` : output;
}
