import { relativePath } from "../source/paths.js";
import type { Context } from "../table/context.js";
import { expressPath } from "../table/path.js";
import { shapeOf } from "../table/precedence.js";
import type { Route } from "../table/route.js";

function identity({ method, segments }: Route): string {
  const constraints = segments.map(
    (segment) => (segment.kind === "param" && segment.pattern) || "",
  );
  return `${method} ${shapeOf(segments)} ${constraints.join("\n")}`;
}

function isAutomatic({ target }: Route): boolean {
  return target.kind === "model" && !target.collection.isResource;
}

function replaces(route: Route, other: Route): boolean {
  const { kind } = route.target;
  if (kind === "custom" && other.target.kind === "auth") return true;
  return (kind === "custom" || kind === "endpoint") && isAutomatic(other);
}

/** Keeps one route for each method and path, and reports the clashes that no rule settles. */
export function withoutClashes(routes: readonly Route[], context: Context): Route[] {
  const kept = new Map<string, Route>();
  const reported = new Set<string>();
  for (const route of routes) {
    const key = identity(route);
    const earlier = kept.get(key);
    if (!earlier || replaces(route, earlier)) kept.set(key, route);
    else if (!replaces(earlier, route)) {
      // Two models on one path clash eight times, but it is one mistake.
      const pair = `${earlier.router} ${route.router}`;
      if (route.target.kind !== "model" || !reported.has(pair)) report(route, earlier, context);
      reported.add(pair);
    }
  }
  return [...kept.values()];
}

function report(later: Route, earlier: Route, context: Context): void {
  // The config is where it can be put right, so the error goes there when it can.
  const inSchema = (route: Route): boolean => route.span.file.endsWith(".prisma");
  const [route, other] =
    inSchema(later) && !inSchema(earlier) ? [earlier, later] : [later, earlier];
  const show = ({ method, segments }: Route): string =>
    `${method} ${context.settings.prefix}${expressPath(segments)}`;
  const { file, start } = other.span;
  const line = (context.host.readFile(file) ?? "").slice(0, start).split("\n").length;
  const owner = other.target.kind === "model" ? ` of ${other.target.api.model.name}` : "";
  const place = `${relativePath(context.layout.root, file)}:${line}`;
  const model = [route, other].find(isAutomatic)?.target;
  const hint =
    model?.kind === "model"
      ? `Give the model a path of its own: models: { ${model.api.model.name}: { path: "…" } }.`
      : "Change one of the two paths, or remove one of the routes.";
  const message = `${show(route)} clashes with ${show(other)}${owner} (${place}).`;
  context.findings.error("duplicate-route", route.span, message, { hint });
}
