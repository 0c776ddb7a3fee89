import { configSyntax as syntax, folderOf, relativePath, ts } from "@create-routes/core";
import { literal } from "../print/escape.js";
import { fromPackage } from "../print/output.js";
import type { MovedModule } from "./moved-module.js";
import type TS from "typescript";

const LOCATIONS: Partial<Record<string, "url" | "file" | "folder">> = {
  "import.meta.url": "url",
  "import.meta.filename": "file",
  "import.meta.dirname": "folder",
  __filename: "file",
  __dirname: "folder",
};

/** For `__dirname` and its kin: an expression that still names the place of the source file. */
export function ownLocation(node: TS.Node, home: MovedModule): string | undefined {
  const isMeta = ts.isPropertyAccessExpression(node) && ts.isMetaProperty(node.expression);
  const isGlobal =
    ts.isIdentifier(node) && /^__(dir|file)name$/.test(node.text) && !syntax.bindingOf(node);
  const kind = isMeta || isGlobal ? LOCATIONS[node.getText()] : undefined;
  if (!kind) return undefined;
  const { file, source } = home;
  const way = relativePath(
    folderOf(file.path),
    kind === "folder" ? folderOf(source.path) : source.path,
  );
  const use = (module: string, name: string): string => file.use(fromPackage(module, name));
  const here =
    file.layout.moduleSystem === "esm"
      ? `${use("node:url", "fileURLToPath")}(import.meta.url), ".."`
      : "__dirname";
  const path = `${use("node:path", "resolve")}(${here}, ${literal(way)})`;
  return kind === "url" ? `${use("node:url", "pathToFileURL")}(${path}).href` : path;
}

/** Lets code from CommonJS go on requiring packages in an ESM app. */
export function supplyRequire({ file, preamble }: MovedModule): void {
  if (file.layout.moduleSystem !== "esm") return;
  const createRequire = file.use(fromPackage("node:module", "createRequire"));
  preamble.add(`const require = ${createRequire}(import.meta.url);`);
}
