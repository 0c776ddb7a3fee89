import { writeFileSync } from "node:fs";
import { loadTypeScript, relativePath } from "@create-routes/core";
import { literal } from "@create-routes/emit/escape";
import { diskHost } from "../disk/disk-host.js";

/**
 * Keeps the routes config out of the project's build, where it would break `rootDir` or move all
 * that is in `outDir`. The rest of tsconfig.json, comments included, stays as it is.
 */
export function excludeFromBuild(root: string, config: string): boolean {
  const path = `${root}/tsconfig.json`;
  const text = diskHost.readFile(path);
  if (text === undefined) return false;
  const ts = loadTypeScript();
  const file = ts.parseJsonText(path, text);
  const parsed = ts.parseJsonSourceFileConfigFileContent(file, ts.sys, root, undefined, path);
  const top = file.statements[0]?.expression;
  if (!parsed.fileNames.includes(config) || !top || !ts.isObjectLiteralExpression(top))
    return false;

  const name = relativePath(root, config);
  const list = top.properties
    .filter(ts.isPropertyAssignment)
    .find(
      (property) => ts.isStringLiteral(property.name) && property.name.text === "exclude",
    )?.initializer;
  const insert = (at: number, added: string): true => {
    writeFileSync(path, text.slice(0, at) + added + text.slice(at));
    return true;
  };
  if (list && ts.isArrayLiteralExpression(list)) {
    const last = list.elements.at(-1);
    return insert(last?.end ?? list.elements.pos, `${last ? ", " : ""}${literal(name)}`);
  }

  // A list of its own replaces the inherited one, or else the default of the output folders.
  const { outDir, declarationDir } = parsed.options;
  const before =
    (parsed.raw as { exclude?: string[] }).exclude ??
    [outDir, declarationDir].flatMap((folder) => (folder ? relativePath(root, folder) : []));
  const last = top.properties.at(-1);
  const newLine = `${text.includes("\r\n") ? "\r\n" : "\n"}${/^[ \t]+(?=")/m.exec(text)?.[0] ?? "  "}`;
  const property = `"exclude": [${[...before, name].map(literal).join(", ")}]`;
  return insert(last?.end ?? top.properties.pos, `${last ? "," : ""}${newLine}${property}`);
}
