import { ModuleGraph } from "../../config/module-graph.js";
import type { Module } from "../../config/module.js";
import { ConfigCache } from "../../config/module.js";
import { aliasTargets, readTsconfig } from "../../project/tsconfig.js";
import { relativePath } from "../../source/paths.js";
import { startOf } from "../../source/span.js";
import type { BaseContext } from "../../table/context.js";
import { Sources } from "./sources.js";

/** The module that exports `prisma`, and the way to those that it imports. */
export function openDbModule(
  context: BaseContext,
): { module: Module; sources: Sources } | undefined {
  const { host, layout } = context;
  const { root, db, output } = layout;
  const path = [".ts", ".tsx", ".js"]
    .map((extension) => db + extension)
    .find((file) => host.readFile(file) !== undefined);
  if (path === undefined) return warnOfAbsence(context);

  const graph = new ModuleGraph(root, path, output, host, new ConfigCache());
  const sources = new Sources(graph, (specifier) => {
    const target = graph.resolve(specifier);
    if (target.kind === "file") return graph.load(target.path);
    if (target.kind !== "package") return undefined;
    const found = aliasTargets(specifier.text, readTsconfig(root, host))
      .map((alias) => graph.locate(alias))
      .find((alias) => alias.kind === "file");
    return found?.kind === "file" ? graph.load(found.path) : undefined;
  });
  return { module: graph.load(path), sources };
}

function warnOfAbsence({
  host,
  layout: { root, db },
  config,
  schema,
  findings,
}: BaseContext): undefined {
  const has = (path: string): boolean => host.readFile(path) !== undefined;
  // A folder with only a schema and a config is not an app yet.
  if (has(`${db}.d.ts`) || !has(`${root}/package.json`)) return;
  const file = config.file ?? schema.models[0]?.span.file ?? `${root}/package.json`;
  const message = `There is no ${relativePath(root, db)}.ts, from which the generated code imports \`prisma\`.`;
  findings.warn("bad-import", startOf(file), message, {
    hint: "Run `routes init` to make it, or name the module that exports `prisma` under `db` in the config.",
  });
}
