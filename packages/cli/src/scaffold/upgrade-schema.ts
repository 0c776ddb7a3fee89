import { posix } from "node:path";
import type { BlockMember, Range, SchemaBlock, SchemaFile } from "@create-routes/core";
import { scanBlocks, stringProperty } from "@create-routes/core";
import wasm from "@prisma/prisma-schema-wasm";

const CLIENT_FOLDER = "src/generated/prisma";
const CLIENT_PROVIDERS = ["prisma-client", "prisma-client-js"];
const CONNECTION_PROPERTIES = ["url", "directUrl", "shadowDatabaseUrl"];

/** Text for a range, and what to tell the user about it. */
interface Edit extends Range {
  text: string;
  changes: string[];
}

/**
 * Fits a valid schema of Prisma 5, 6 or 7 to the starter, and leaves the rest of its text alone.
 * Paths are from the app's root.
 */
export function upgradeSchema(sources: readonly SchemaFile[]): {
  files: SchemaFile[];
  changes: string[];
} {
  const outlines = sources.map((file) => ({ file, blocks: scanBlocks(file.text) }));
  const client = outlines
    .flatMap(({ file, blocks }) => blocks.filter((block) => isClient(file, block)))
    .at(0);

  const editsOf = (file: SchemaFile, block: SchemaBlock): Edit[] => {
    if (block === client) return [rewriteClient(file, block)];
    if (block.keyword === "generator") return [commentOut(file, block)];
    if (block.keyword === "view") return block.members.flatMap((m) => unkeyView(file, block, m));
    if (block.keyword !== "datasource") return [];
    return [...(client ? [] : [addClient(file, block)]), ...dropConnection(file, block)];
  };

  const edited = outlines.map(({ file, blocks }) => ({
    file,
    edits: blocks.flatMap((block) => editsOf(file, block)),
  }));
  return {
    files: edited.map(({ file, edits }) => ({ path: file.path, text: apply(file.text, edits) })),
    changes: [...new Set(edited.flatMap(({ edits }) => edits.flatMap((edit) => edit.changes)))],
  };
}

function apply(text: string, edits: readonly Edit[]): string {
  return edits.reduceRight(
    (result, edit) => result.slice(0, edit.start) + edit.text + result.slice(edit.end),
    text,
  );
}

function isClient(file: SchemaFile, block: SchemaBlock): boolean {
  if (block.keyword !== "generator") return false;
  return CLIENT_PROVIDERS.includes(stringProperty(file.text, block, "provider") ?? "");
}

function clientOutput(file: SchemaFile): string {
  return posix.relative(`/${posix.dirname(file.path)}`, `/${CLIENT_FOLDER}`);
}

function clientBlock(file: SchemaFile, name: string, features: readonly string[]): string {
  const lines = [`provider = "prisma-client"`, `output = "${clientOutput(file)}"`];
  if (features.length > 0) lines.push(`previewFeatures = ["${features.join('", "')}"]`);
  const width = Math.max(...lines.map((line) => line.indexOf(" ")));
  const aligned = lines.map((line) => line.replace(/^\w+/, (key) => `  ${key.padEnd(width)}`));
  return `generator ${name} {\n${aligned.join("\n")}\n}`;
}

function addClient(file: SchemaFile, { start }: SchemaBlock): Edit {
  const changes = [`Added a generator that writes the Prisma client to ${CLIENT_FOLDER}.`];
  return { start, end: start, text: `${clientBlock(file, "client", [])}\n\n`, changes };
}

function rewriteClient(file: SchemaFile, block: SchemaBlock): Edit {
  const features = previewFeatures(file, block);
  const kept = features.filter(isUsable);
  const retired = features.filter((feature) => !kept.includes(feature));
  const dropped = block.members
    .map(({ name }) => name)
    .filter((name) => !["provider", "output", "previewFeatures"].includes(name));
  const isInPlace =
    stringProperty(file.text, block, "provider") === "prisma-client" &&
    stringProperty(file.text, block, "output") === clientOutput(file);

  const changes = [
    !isInPlace && `The generator is now "prisma-client", and writes to ${CLIENT_FOLDER}.`,
    retired.length > 0 &&
      `Removed preview features that are retired or do not suit the app: ${retired.join(", ")}.`,
    dropped.length > 0 && `Removed from the generator: ${dropped.join(", ")}.`,
  ].filter((change) => change !== false);
  return { start: block.start, end: block.end, text: clientBlock(file, block.name, kept), changes };
}

function isUsable(feature: string): boolean {
  // Prisma's list leaves out the features of a single database.
  const current = [...(JSON.parse(wasm.preview_features()) as string[]), "fullTextSearchPostgres"];
  // Generated code says "not given" with `undefined`, which strictUndefinedChecks forbids.
  return current.some(
    (name) => name !== "strictUndefinedChecks" && name.toLowerCase() === feature.toLowerCase(),
  );
}

function previewFeatures({ text }: SchemaFile, block: SchemaBlock): string[] {
  const member = block.members.find(({ name }) => name === "previewFeatures");
  const written = member ? text.slice(member.start, member.end).replace(/\/\/.*/g, "") : "";
  return [...written.matchAll(/"(\w+)"/g)].map(([, feature = ""]) => feature);
}

function commentOut(file: SchemaFile, { start, end, name }: SchemaBlock): Edit {
  const text = file.text.slice(start, end).replace(/^/gm, "// ");
  const changes = [`Commented out the generator ${name}, which the app does not use.`];
  return { start, end, text, changes };
}

function dropConnection({ text }: SchemaFile, block: SchemaBlock): Edit[] {
  const members = block.members.filter(({ name }) => CONNECTION_PROPERTIES.includes(name));
  const names = members.map(({ name }) => name).join(", ");
  const changes = [`Removed from the datasource: ${names}. DATABASE_URL now names the database.`];
  return members.map(({ start, end }) => {
    const lineStart = text.lastIndexOf("\n", start);
    const comment = /^[ \t]*\/\/.*/.exec(text.slice(end))?.[0] ?? "";
    const from = text.slice(lineStart, start).trim() === "" ? lineStart : start;
    return { start: from, end: end + comment.length, text: "", changes };
  });
}

function unkeyView(file: SchemaFile, view: SchemaBlock, member: BlockMember): Edit[] {
  const { start, end } = member;
  const written = file.text.slice(start, end);
  const text = written.replace(
    /("(?:[^"\\]|\\.)*")|@id\b/g,
    (_, quoted?: string) => quoted ?? "@unique",
  );
  const changes = [`The view ${view.name} has @unique in place of @id, as Prisma 7 demands.`];
  return text === written ? [] : [{ start, end, text, changes }];
}

/** Prisma 5 and 6 demand a `url` in the datasource, and Prisma 7 refuses one. */
export function predatesPrisma7(files: readonly SchemaFile[]): boolean {
  return files
    .flatMap((file) => scanBlocks(file.text))
    .some(
      ({ keyword, members }) =>
        keyword === "datasource" && members.some(({ name }) => name === "url"),
    );
}
