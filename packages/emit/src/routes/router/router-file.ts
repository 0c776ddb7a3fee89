import type { Route, RouterGroup } from "@create-routes/core";
import { camelCase, expressPath } from "@create-routes/core";
import { docComment, identifier, literal } from "../../print/escape.js";
import type { Output } from "../../print/output.js";
import { fromPackage } from "../../print/output.js";
import type { Export, SourceFile } from "../../print/source-file.js";
import { interceptorsModule } from "../common/interceptors.js";
import { pathLiteral } from "../common/paths.js";
import { middlewareChain } from "./chain.js";
import { kindOf } from "./kinds.js";

export function routerExport({ id }: RouterGroup, output: Output): Export {
  const name = identifier(`${camelCase(id.slice(id.lastIndexOf("/") + 1))}Router`);
  return output.generated(`${id}.router`, name);
}

/** One Express router, with a visible line for each route. */
export function emitRouter(group: RouterGroup, output: Output): void {
  const file = output.file(`${group.id}.router`);
  const { name } = routerExport(group, output);
  file.declare(name);
  const interceptors = new Map<string, string>();
  const routes = group.routes.map((route) => {
    const steps = kindOf(route).steps(route, file, output);
    const site = route.interceptors;
    if (site && !interceptors.has(site.module)) {
      const wanted = interceptors.size === 0 ? "intercept" : `intercept ${site.module}`;
      interceptors.set(site.module, file.local(camelCase(wanted)));
    }
    const handlers = [
      ...exceptions(route, group, file, output),
      ...(steps.match ?? []),
      ...middlewareChain(route, steps, file, output),
      site
        ? `${interceptors.get(site.module)}(${literal(site.operation)}, ${steps.handler})`
        : steps.handler,
    ];
    return {
      method: route.method.toLowerCase(),
      path: pathLiteral(route.segments.slice(group.base.length)),
      handlers: handlers.join(", "),
    };
  });
  const mount = `${output.table.settings.prefix}${expressPath(group.base)}`;
  file.add(
    output.render("router", {
      name,
      comment: docComment(`Mounted at ${mount}`),
      Router: file.use(fromPackage("express", "Router")),
      interceptors: [...interceptors].map(([module, local]) => ({
        local,
        interceptWith: file.use(output.lib("http/intercept", "interceptWith")),
        module: file.use(interceptorsModule(module, output)),
      })),
      routes,
    }),
  );
}

function exceptions(
  route: Route,
  { base }: RouterGroup,
  file: SourceFile,
  output: Output,
): string[] {
  const paths = output.table.exceptions.get(route);
  if (!paths) return [];
  const patterns = new Set(paths.map((path) => pathLiteral(path.slice(base.length))));
  return [`${file.use(output.lib("http/routing", "except"))}(${[...patterns].join(", ")})`];
}
