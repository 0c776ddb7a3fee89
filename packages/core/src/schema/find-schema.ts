import type { Host } from "../source/host.js";
import { folderOf, resolvePath } from "../source/paths.js";
import type { Span } from "../source/span.js";

export interface SchemaFile {
  path: string;
  text: string;
}

const EXTENSIONS = ["ts", "js", "mts", "mjs", "cts", "cjs"];
const PRISMA_CONFIGS = ["prisma.config", ".config/prisma"].flatMap((name) =>
  EXTENSIONS.map((extension) => `${name}.${extension}`),
);
const STRING = String.raw`"[^"\n]*"|'[^'\n]*'|\`[^\`$\n]*\``;
const PART = String.raw`(?:${STRING}|__dirname|import\.meta\.dirname)`;
const JOINED = String.raw`(?:\w+\.)?(?:join|resolve)\(\s*(?:${PART}\s*(?:,\s*)?)+\)`;
const SCHEMA_PROPERTY = new RegExp(
  String.raw`\bschema["']?\s*:\s*(${STRING}|${JOINED})(?=\s*[,}])`,
  "d",
);
const STRING_OR_COMMENT = new RegExp(String.raw`(${STRING})|//.*|/\*[^]*?\*/`, "g");
/** Ends the walk in a folder that links to itself. */
const DEEPEST_FOLDER = 16;

/** The schema at a path: that file, or every `.prisma` file below that folder, sorted by path. */
export function readSchemaFiles(path: string, host: Host): SchemaFile[] {
  const text = host.readFile(path);
  if (text !== undefined) return [{ path, text }];
  return readFolder(path, host, 0).sort((a, b) => (a.path < b.path ? -1 : 1));
}

function readFolder(folder: string, host: Host, depth: number): SchemaFile[] {
  const entries = host.readDirectory(folder);
  // The prisma-client-js generator leaves a copy of the schema beside the client.
  const isClient = ["schema.prisma", "index.d.ts"].every((name) =>
    entries.some((entry) => entry.name === name),
  );
  if ((isClient && depth > 0) || depth > DEEPEST_FOLDER) return [];
  return entries.flatMap(({ name, isDirectory }) => {
    const path = `${folder}/${name}`;
    if (name.startsWith(".") || name === "node_modules") return [];
    if (isDirectory) return readFolder(path, host, depth + 1);
    const text = name.endsWith(".prisma") ? host.readFile(path) : undefined;
    return text === undefined ? [] : [{ path, text }];
  });
}

/** The schema's path as Prisma's own settings give it, and where they do. */
export function declaredSchemaPath(
  root: string,
  host: Host,
): { path: string; span: Span } | undefined {
  for (const name of PRISMA_CONFIGS) {
    const file = `${root}/${name}`;
    const text = host.readFile(file);
    if (text !== undefined) return schemaProperty(file, text, 0);
  }
  const file = `${root}/package.json`;
  const text = host.readFile(file) ?? "";
  const section = /"prisma"\s*:\s*\{(?:"(?:[^"\\]|\\.)*"|[^"{}])*\}/.exec(text);
  return section ? schemaProperty(file, section[0], section.index) : undefined;
}

function schemaProperty(
  file: string,
  text: string,
  offset: number,
): { path: string; span: Span } | undefined {
  const code = text.replace(
    STRING_OR_COMMENT,
    (found, string?: string) => string ?? " ".repeat(found.length),
  );
  const [start, end] = SCHEMA_PROPERTY.exec(code)?.indices?.[1] ?? [];
  if (start === undefined || end === undefined) return undefined;
  const parts = code.slice(start, end).match(new RegExp(STRING, "g")) ?? [];
  return {
    path: resolvePath(folderOf(file), parts.map((part) => part.slice(1, -1)).join("/")),
    span: { file, start: offset + start, end: offset + end },
  };
}

/** The schema of a project whose routes config names none. Empty when there is none. */
export function findSchemaFiles(root: string, host: Host): SchemaFile[] {
  const declared = declaredSchemaPath(root, host);
  if (declared) return readSchemaFiles(declared.path, host);
  const files = readSchemaFiles(`${root}/prisma`, host);
  return files.length > 0 ? files : readSchemaFiles(`${root}/schema.prisma`, host);
}
