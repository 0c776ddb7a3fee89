import { fixed, readsClock, routeAt } from "@create-routes/core";
import { objectLiteral } from "../../print/escape.js";
import { dataProperties } from "../../print/expressions.js";
import type { Output } from "../../print/output.js";
import { fromPackage } from "../../print/output.js";
import type { SourceFile } from "../../print/source-file.js";
import { accessGuards } from "../auth/index.js";
import { emitHandlerTypes } from "../common/handler-types.js";
import { globalLimit } from "../common/limits.js";
import { pathLiteral } from "../common/paths.js";

/** Statements for the generated `index.ts`, which mount on `api` (at the prefix) ahead of the routers. */
export function indexStatements(index: SourceFile, output: Output): string[] {
  // After the routers, so that moved code is loaded by them and not by a file of types.
  emitHandlerTypes(output);
  const isFree = (path: string[]): boolean => !routeAt(path, output.table);
  const { page } = output.table.http.docs;
  const limits = isFree(["openapi.json"]) ? globalLimit(index, output) : [];
  const clock =
    readsClock(output.table) && index.use(output.lib("http/same-instant", "sameInstant"));
  return [
    ...(clock ? [`api.use(${clock});`] : []),
    ...(page && isFree(page) ? [docsStatement(page, index, output)] : []),
    ...limits.map((limit) => `api.get("/openapi.json", ${limit});`),
  ];
}

/** The middleware that keeps the OpenAPI document and its page from other callers. */
export function docsGuards(index: SourceFile, output: Output): string[] {
  const { docsAccess } = output.table;
  const place = { file: "docs.policy", name: "mayReadDocs" };
  return docsAccess ? accessGuards(docsAccess, place, index, output) : [];
}

function docsStatement(page: string[], index: SourceFile, output: Output): string {
  const { settings, http } = output.table;
  output.packages.add("swagger-ui-dist");
  const require =
    output.layout.moduleSystem === "esm"
      ? `${index.use(fromPackage("node:module", "createRequire"))}(import.meta.url)`
      : "require";
  const guards = docsGuards(index, output);
  const options = objectLiteral([
    ...dataProperties({
      title: (http.docs.info.title ?? "API").replace(
        /[&<>]/g,
        (char) => `&#${char.charCodeAt(0)};`,
      ),
      page: [settings.prefix, ...page].join("/"),
      document: `${settings.prefix}/openapi.json`,
    }),
    ["resolve", `${require}.resolve`],
    ["guards", guards.length > 0 ? `[${guards.join(", ")}]` : undefined],
  ]);
  const docsPage = index.use(output.lib("http/docs-page", "docsPage"));
  return `api.use(${pathLiteral(page.map(fixed))}, ${docsPage}(${options}));`;
}
