import type { Diagnostic } from "../source/diagnostic.js";
import { unknownName } from "../source/findings.js";
import type { Span } from "../source/span.js";
import type { AdaptedFile } from "./adapt.js";
import { originalOffset } from "./adapt.js";
import type { SchemaBlock } from "./blocks.js";
import type { PrismaError } from "./prisma-parser.js";

const SCALARS = "String Boolean Int BigInt Float Decimal DateTime Json Bytes".split(" ");
const UNKNOWN_TYPE = /^Type "(.+)" is neither a built-in type/;
const STRAY_LINE = /does not start with any known Prisma schema keyword/;
const HINTS: [RegExp, string][] = [
  [STRAY_LINE, "A block opens with a keyword, a name and a brace, as in `model Post {`."],
  [/not a valid field/, "A field is a name, a type and any attributes: `title String @unique`."],
  [/opposite relation field/, "Add the other side of the relation; `prisma format` can do it."],
  [/unique criteria/, "Mark a required field with @id or @unique."],
  [/already (exists|defined)/, "Rename or remove one of the two."],
];
const GENERAL_HINT = "Prisma rejects the schema as it is. Correct the marked text.";

export function schemaError(span: Span, message: string, hint: string): Diagnostic {
  return { code: "schema", severity: "error", span, message, hint };
}

/** Prisma's errors as diagnostics, one for each mistake. */
export function explainErrors(errors: PrismaError[], files: AdaptedFile[]): Diagnostic[] {
  const types = files
    .flatMap((file) => file.blocks)
    .filter(({ keyword }) => keyword !== "generator" && keyword !== "datasource");
  const among = [...SCALARS.map((name) => ({ name })), ...types];

  // Prisma reads on into the next block, and all that it then says follows from that.
  const unclosed = files.flatMap(unclosedBlocks);
  if (unclosed.length > 0) return unclosed;

  return files.flatMap((file) => {
    const diagnostics: Diagnostic[] = [];
    let strayUntil = -1;
    const own = errors.filter((error) => error.file_name === file.path);
    for (const error of own.sort((a, b) => a.start - b.start)) {
      const span = spanOf(error, file);
      if (span.start < strayUntil) continue;
      const message = error.text.replace(/^Error validating: /, "").trim();
      const name = UNKNOWN_TYPE.exec(message)?.[1];
      if (name !== undefined) {
        const hint = "Use a built-in type, or declare a model or an enum of that name.";
        const lookup = { code: "schema", name, span, among, message, hint } as const;
        diagnostics.push({ severity: "error", ...unknownName(lookup) });
        continue;
      }
      // When Prisma cannot read a block, it rejects each of its lines.
      if (STRAY_LINE.test(message)) strayUntil = endOfBrokenBlock(file, span.start);
      const hint = HINTS.find(([pattern]) => pattern.test(message))?.[1] ?? GENERAL_HINT;
      diagnostics.push(schemaError(span, message, hint));
    }
    return diagnostics;
  });
}

function spanOf(error: PrismaError, file: AdaptedFile): Span {
  const start = Math.min(originalOffset(file, error.start), file.text.length);
  const marked = file.text.slice(start, originalOffset(file, error.end));
  const end = start + marked.trimEnd().length;
  const whole = file.blocks.find((block) => block.start === start && block.end === end);
  return whole ? nameSpan(file, whole) : { file: file.path, start, end };
}

function endOfBrokenBlock(file: AdaptedFile, offset: number): number {
  return file.blocks.find((block) => block.start > offset)?.start ?? Infinity;
}

function nameSpan(file: AdaptedFile, { name, nameStart }: SchemaBlock): Span {
  return { file: file.path, start: nameStart, end: nameStart + name.length };
}

function unclosedBlocks(file: AdaptedFile): Diagnostic[] {
  // An open bracket hides the closing brace from the scanner, and is Prisma's to report.
  const lacksBrace = ({ isClosed, end }: SchemaBlock): boolean =>
    !isClosed && file.text[end - 1] !== "}";
  return file.blocks
    .filter(lacksBrace)
    .map((block) =>
      schemaError(
        nameSpan(file, block),
        `The ${block.keyword} ${block.name} is never closed.`,
        "Add a } on a line of its own after its last line.",
      ),
    );
}
