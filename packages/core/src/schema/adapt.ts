import type { SchemaBlock } from "./blocks.js";
import { blank, scanBlocks } from "./blocks.js";
import type { SchemaFile } from "./find-schema.js";

/** A schema file with its outline, and the text that Prisma 7's parser is given for it. */
export interface AdaptedFile extends SchemaFile {
  blocks: SchemaBlock[];
  adapted: string;
  /** Offsets in `adapted` of the characters that `text` does not have, in order. */
  insertions: number[];
}

/** What Prisma 5 and 6 accept and 7 does not. None of it bears on the models. */
const RETIRED: Record<string, string[] | undefined> = {
  datasource: ["url", "directUrl", "shadowDatabaseUrl"],
  generator: ["previewFeatures"],
};

/** Takes the place of the user's preview flags, with those that unlock syntax. */
export const PREVIEW_FLAGS: SchemaFile = {
  path: "preview-flags",
  text: `generator create_routes_preview_flags {
  provider = "prisma-client-js"
  previewFeatures = ["views", "partialIndexes", "postgresqlExtensions", "shardKeys"]
}
`,
};

export function adaptToPrisma7(file: SchemaFile): AdaptedFile {
  const { text } = file;
  const blocks = scanBlocks(text);
  const insertions: number[] = [];
  let adapted = "";
  let copied = 0;
  const replace = (start: number, end: number, replacement: string): void => {
    adapted += text.slice(copied, start) + replacement;
    copied = end;
  };

  for (const block of blocks) {
    if (isKeyedView(block)) {
      replace(block.start, block.start + "view".length, "model");
      insertions.push(adapted.length - 1);
    }
    for (const { name, start, end } of block.isClosed ? block.members : []) {
      if (RETIRED[block.keyword]?.includes(name))
        replace(start, end, blank(text.slice(start, end)));
    }
  }
  return { ...file, blocks, adapted: adapted + text.slice(copied), insertions };
}

/** Before Prisma 6.13 a view had an `@id`. Now only a model may. */
function isKeyedView({ keyword, members }: SchemaBlock): boolean {
  return keyword === "view" && members.some(({ name, code }) => /@id\b/.test(`${name} ${code}`));
}

export function originalOffset(file: AdaptedFile, offset: number): number {
  return offset - file.insertions.filter((inserted) => inserted < offset).length;
}
