import { readFileSync } from "node:fs";
import { posix } from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";
import { describe, expect, test } from "vitest";
import { listFiles } from "../packages/cli/src/scaffold/layers.js";

/** Each package's folders, from the top. One may import only those after it. "" is `src` itself. */
const LAYERS = {
  core: ["", "checks", "lower", "policy", "table", "project", "schema", "config", "source"],
  emit: ["", "routes", "services", "models", "policy", "openapi", "carry", "print"],
};

/** What a package may import from outside itself. None of it reaches the disk or starts a process. */
const OUTSIDE = {
  core: /^(node:(path|url|module|crypto)|typescript|pluralize|fastest-levenshtein|@prisma\/prisma-schema-wasm)$/,
  emit: /^(node:(path|module|http)|typescript|handlebars|oxfmt|@create-routes\/core)$|^\.\.\/\.\.\/\.\.\/templates\/lib\//,
};

/** Every import of a package, of types too. Both ends are paths from its `src`, or a package's name. */
function importsOf(name: string) {
  const root = fileURLToPath(new URL(`../packages/${name}/src`, import.meta.url));
  return listFiles(root).flatMap((from) =>
    ts.preProcessFile(readFileSync(`${root}/${from}`, "utf8")).importedFiles.map(({ fileName }) => {
      const isRelative = fileName.startsWith(".");
      const to = isRelative ? posix.join(posix.dirname(from), fileName) : fileName;
      return { from, to, isOwn: isRelative && !to.startsWith("../") };
    }),
  );
}

const foldersOf = (path: string) => path.split("/").slice(0, -1);

/** The two folders side by side that an import joins, if it does. */
function siblingsOf(from: string, to: string): [string, string][] {
  const [a, b] = [foldersOf(from), foldersOf(to)];
  const depth = a.findIndex((folder, index) => folder !== b[index]);
  if (depth < 0 || depth >= b.length) return [];
  return [[a.slice(0, depth + 1).join("/"), b.slice(0, depth + 1).join("/")]];
}

/** The edges that are left when those at either end of a chain are taken away, again and again. */
function circlesIn(edges: [string, string][]): string[] {
  const inner = edges.filter(
    ([from, to]) => edges.some(([next]) => next === to) && edges.some(([, last]) => last === from),
  );
  if (inner.length < edges.length) return circlesIn(inner);
  return [...new Set(inner.map((edge) => edge.join(" → ")))];
}

describe.each(["core", "emit"] as const)("packages/%s", (name) => {
  const imports = importsOf(name);
  const own = imports.filter(({ isOwn }) => isOwn);

  test("no folder imports one above it", () => {
    const rank = (path: string) => LAYERS[name].indexOf(foldersOf(path)[0] ?? "");
    expect(own.length).toBeGreaterThan(100);
    expect(own.filter(({ from, to }) => rank(from) < 0 || rank(to) < rank(from))).toEqual([]);
  });

  test("no folders side by side form a circle", () => {
    expect(circlesIn(own.flatMap(({ from, to }) => siblingsOf(from, to)))).toEqual([]);
  });

  test("it imports neither the disk, nor processes, nor the CLI", () => {
    const outside = imports.filter(({ from, isOwn }) => !isOwn && from !== "disk-host.ts");
    expect(outside.filter(({ to }) => !OUTSIDE[name].test(to))).toEqual([]);
  });
});

test("a circle through three folders is found", () => {
  const edges = [
    ["lower/a/x.ts", "lower/b/x.ts"],
    ["lower/b/deep/x.ts", "lower/c/x.ts"],
    ["lower/c/x.ts", "lower/a/y.ts"],
    ["lower/c/x.ts", "table/x.ts"],
  ].flatMap(([from, to]) => siblingsOf(from!, to!));
  expect(circlesIn(edges)).toEqual(["lower/a → lower/b", "lower/b → lower/c", "lower/c → lower/a"]);
});
