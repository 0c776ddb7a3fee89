import { allRoutes, byPrecedence, groupBy, shapeOf } from "@create-routes/core";
import { documentHandler } from "../../openapi/files.js";
import { healthPaths } from "../../openapi/paths.js";
import { literal } from "../../print/escape.js";
import type { Output } from "../../print/output.js";
import { fromPackage } from "../../print/output.js";
import type { SourceFile } from "../../print/source-file.js";
import { pathLiteral } from "../common/paths.js";
import { docsGuards, indexStatements } from "./index-statements.js";
import { routerExport } from "./router-file.js";

/** Express tries mounted routers one by one, which at 80 of them is a tenth of a request. */
const MOST_TRIED_IN_TURN = 16;

/** `index.ts`, which mounts everything. */
export function emitIndex(output: Output): void {
  const { table } = output;
  const file = output.file("index");
  file.declare("api", "routes", "bareRoutes");
  // Node 20 has all of ES2023, whatever the project's `target` tells the compiler.
  if (output.layout.hasOldLib) file.directives.push('/// <reference lib="es2023" />');
  const health = healthPaths(table);
  const { isEmbedded } = table.settings;
  const isMongo = table.schema.provider === "mongodb";
  file.add(
    output.render("index", {
      Router: file.use(fromPackage("express", "Router")),
      statements: indexStatements(file, output),
      mounts: mounts(file, output),
      document: documentHandler(file, output),
      docsGuards: docsGuards(file, output),
      noteMountPath: file.use(output.lib("http/mount-path", "noteMountPath")),
      yieldToApp: isEmbedded && file.use(output.lib("http/embedded", "yieldToApp")),
      notAllowed: !isEmbedded && {
        handler: file.use(output.lib("http/routing", "methodNotAllowed")),
        methods: file.use(emitMethods(output)),
      },
      prefix: table.settings.prefix && literal(table.settings.prefix),
      healthy: health.includes("/"),
      ready: health.includes("/ready") && {
        prisma: file.use(output.prisma),
        isMongo,
        databaseAway: file.use(output.lib("database/errors", "databaseAway")),
      },
      errorHandler: file.use(output.lib("http/errors", "errorHandler")),
      errors: literal(file.specifier(output.lib("http/errors", "notFound").from)),
      httpError: literal(file.specifier(output.lib("http-error", "HttpError").from)),
    }),
  );
}

/** The arguments of each `api.use`, in order. */
function mounts(file: SourceFile, output: Output): string[] {
  // A router without a path may take any request, so nothing is moved past it.
  const runs: string[][] = [[]];
  for (const group of output.table.routers) {
    const router = file.use(routerExport(group, output));
    if (group.base.length > 0) runs.at(-1)?.push(`${pathLiteral(group.base)}, ${router}`);
    else runs.push([router], []);
  }
  return runs.flatMap((run) => {
    if (run.length <= MOST_TRIED_IN_TURN) return run;
    const pairs = run.map((pair) => `[${pair}]`).join(", ");
    return `${file.use(output.lib("http/mount", "mountAll"))}([${pairs}])`;
  });
}

function emitMethods(output: Output): ReturnType<Output["generated"]> {
  const byPath = [...groupBy(allRoutes(output.table), (route) => shapeOf(route.segments)).values()];
  // The first path that fits a request answers for it, so those with parameters go last.
  const byStart = groupBy(byPath, ([{ segments }]) =>
    segments[0]?.kind === "fixed" ? segments[0].text : "",
  );
  const open = byStart.get("") ?? [];
  byStart.delete("");
  const paths = [...byStart.values(), open].flatMap((group) =>
    [...group].sort(([a], [b]) => byPrecedence(a.segments, b.segments)),
  );
  const rows = paths.map((routes) => ({
    path: pathLiteral(routes[0].segments),
    methods: literal([...new Set(routes.map((route) => route.method))]),
  }));
  output.file("methods").add(output.render("methods", { rows }));
  return output.generated("methods", "methodsByPath");
}
