import type { Entry, Value } from "../../config/value.js";
import { kebabCase } from "../../source/words.js";
import type { Context } from "../../table/context.js";
import type { CustomTarget } from "../../table/custom.js";
import type { Place } from "../../table/options.js";
import { ROUTE_OPTIONS } from "../../table/options.js";
import type { Segment } from "../../table/path.js";
import { paramNames } from "../../table/path.js";
import { shapeOf } from "../../table/precedence.js";
import type { Method, Route } from "../../table/route.js";
import { METHODS } from "../../table/route.js";
import { readHttpLayer } from "../options/index.js";
import { resolveOptions } from "../options/resolve.js";
import { parseRoutePath } from "./route-path.js";

const KEY = /^\s*([A-Za-z]+)\s+(\/.*?)\s*$/s;
const METHOD_NAMES = METHODS.map((name) => ({ name }));
const OPTIONS = ["handler", ...ROUTE_OPTIONS] as const;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)$/;

export function customRoutes(value: Value | undefined, context: Context): Route<CustomTarget>[] {
  const stubs = new Map<string, Route<CustomTarget>>();
  const section = context.expect.object(value);
  const routes = (section?.entries ?? []).flatMap((entry) => {
    const own = readRoute(entry, context);
    if (own[0] && !own[0].target.handler) claimStub(own[0], stubs, context);
    return own;
  });
  // Express gives a HEAD request to the first GET route that matches.
  return routes.sort((a, b) => Number(b.method === "HEAD") - Number(a.method === "HEAD"));
}

function readRoute(entry: Entry, context: Context): Route<CustomTarget>[] {
  const { expect } = context;
  const options = expect.entries(entry.value, OPTIONS, "a custom route");
  const handler = expect.code(options.handler?.value, "an Express function");
  const parsed = readKey(entry, context);
  if (!parsed) {
    readHttpLayer(options, context);
    return [];
  }
  const { method, path, paths } = parsed;
  const [fullest = []] = paths;
  const folder = groupOf(fullest);
  const target: CustomTarget = {
    kind: "custom",
    key: `${method} ${path}`,
    name: nameOf(method, fullest),
    module: folder,
    paths,
    handler,
  };
  return paths.flatMap((segments) => {
    const site = { method, segments, span: entry.keySpan };
    const place: Place = { ...site, kind: "custom", rows: [] };
    const { disabled, access, http } = resolveOptions([options], place, context);
    return disabled ? [] : { ...site, router: `custom/${groupOf(segments)}`, access, http, target };
  });
}

function readKey(
  entry: Entry,
  { findings, settings }: Context,
): { method: Method; path: string; paths: Segment[][] } | undefined {
  const { key, keySpan } = entry;
  const [, name, path] = KEY.exec(key) ?? [];
  if (name === undefined || path === undefined) {
    findings.error("bad-value", keySpan, `"${key}" is not a method and a path.`, {
      hint: 'Write it as in "POST /reports/generate".',
    });
    return undefined;
  }
  const [methodStart, pathStart] = [key.indexOf(name), key.indexOf("/")];
  const method = findings.resolve({
    name,
    span: entry.keySpanOf(methodStart, methodStart + name.length),
    among: METHOD_NAMES,
    kind: "method",
    code: "bad-value",
    message: `"${name}" is not an HTTP method.`,
    ignoreCase: true,
  })?.name;
  const paths = parseRoutePath(path);
  if (!Array.isArray(paths)) {
    const { code, start, end, message, hint } = paths;
    findings.error(code, entry.keySpanOf(pathStart + start, pathStart + end), message, { hint });
    return undefined;
  }
  const { prefix } = settings;
  if (prefix && path.startsWith(`${prefix}/`)) {
    const span = entry.keySpanOf(pathStart, pathStart + prefix.length);
    findings.warn("bad-value", span, `This route is served at ${prefix}${path}.`, {
      hint: `Paths start below the prefix, so leave "${prefix}" out.`,
      fixes: [{ title: `Remove "${prefix}"`, edits: [{ span, text: "" }] }],
    });
  }
  return method && { method, path, paths };
}

function groupOf([first]: readonly Segment[]): string {
  const name = (first?.kind === "fixed" && kebabCase(first.text)) || "root";
  return WINDOWS_DEVICE.test(name) ? `${name}-routes` : name;
}

function nameOf(method: Method, segments: readonly Segment[]): string {
  const parts = segments.map((segment) =>
    segment.kind === "fixed" ? segment.text : `by ${paramNames([segment]).join(" ")}`,
  );
  return kebabCase(`${method} ${parts.join(" ") || "root"}`);
}

/** `/a-b` and `/a/b` would share a file. Numbering them would swap them when one is removed. */
function claimStub(
  route: Route<CustomTarget>,
  stubs: Map<string, Route<CustomTarget>>,
  { findings }: Context,
): void {
  const { module, name, key } = route.target;
  const file = `${module}/${name}.handler.ts`;
  const other = stubs.get(file);
  if (!other) stubs.set(file, route);
  // Two routes of one shape are a `duplicate-route` already.
  else if (shapeOf(other.segments) !== shapeOf(route.segments)) {
    const message = `"${key}" and "${other.target.key}" would share the stub ${file}.`;
    findings.error("bad-value", route.span, message, { hint: "Give one of them a handler." });
  }
}
