import type { BoundParam, EndpointQuery, Provider, SqlPart } from "@create-routes/core";
import { member } from "../../print/escape.js";
import type { Output } from "../../print/output.js";
import type { SourceFile } from "../../print/source-file.js";
import { formOf } from "./param-types.js";

const LISTS_FILE = "endpoints/sql-lists";
const NO_ROW = "SELECT NULL WHERE 1 = 0";

/** Only SQLite takes `IN ()`, and `NOT IN (NULL)` would drop every row. */
function emptyTests(provider: Provider): { inNothing: string; notInNothing: string } {
  if (provider === "postgresql" || provider === "cockroachdb") {
    return { inNothing: "= ANY ('{}')", notInNothing: "<> ALL ('{}')" };
  }
  const nothing =
    { sqlite: "", mysql: "SELECT NULL FROM DUAL WHERE 1 = 0" }[provider as string] ?? NO_ROW;
  return { inNothing: `IN (${nothing})`, notInNothing: `NOT IN (${nothing})` };
}

function listHelper(name: string, file: SourceFile, output: Output): string {
  if (!output.sources.has(`${output.layout.output}/${LISTS_FILE}`)) {
    const lists = output.file(LISTS_FILE);
    const Prisma = lists.use(output.client("Prisma"));
    const itemsOf = lists.use(output.lib("endpoints/sql-values", "itemsOf"));
    lists.add(
      output.render("endpoints/lists", {
        Prisma,
        itemsOf,
        ...emptyTests(output.table.schema.provider),
      }),
    );
  }
  return file.use(output.generated(LISTS_FILE, name));
}

export function valueCode({ key }: BoundParam): string {
  return member("cls", key);
}

function boundCode(part: Exclude<SqlPart, string>, file: SourceFile, output: Output): string {
  const helper = (name: string): string => file.use(output.lib("endpoints/sql-values", name));
  if ("page" in part)
    return `${helper("offset")}(${valueCode(part.page)}, ${valueCode(part.limit)})`;
  const { param, test } = part;
  const value = valueCode(param);
  if (test) return `${listHelper(test === "in" ? "inList" : "notInList", file, output)}(${value})`;
  const form = formOf(param.definition);
  if (form === "list") return `${listHelper("list", file, output)}(${value})`;
  const isSqlite = output.table.schema.provider === "sqlite";
  if (form === "other" || (form === "integer" && isSqlite)) return `${helper("one")}(${value})`;
  const { required, default: fallback, paging } = param.definition;
  const isThere = required || param.isInEveryPath || fallback !== undefined || paging !== undefined;
  return isThere ? value : `${value} ?? null`;
}

/** Any text as part of a template literal. */
export function templateText(text: string): string {
  const escaped = text.replace(/[\\`]|\$(?=\{)/g, "\\$&");
  return escaped.replace(/(?![\t\n])[\p{Cc}\u2028\u2029]/gu, (character) => {
    return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  });
}

/** The expression that runs a statement, in a function body that is indented by `indent`. */
export function sqlCode(
  { parts, returnsRows, isIndentable }: Extract<EndpointQuery, { kind: "sql" }>,
  indent: string,
  file: SourceFile,
  output: Output,
): string {
  let sql = parts
    .map((part) =>
      typeof part === "string" ? templateText(part) : `\${${boundCode(part, file, output)}}`,
    )
    .join("");
  if (isIndentable) {
    const lines = sql
      .replace(/^\s*\n/, "")
      .trimEnd()
      .split("\n");
    const margins = lines.filter((line) => line.trim()).map((line) => line.search(/\S/));
    const margin = Math.min(...margins);
    const indented = lines.map((line) => `${indent}  ${line.slice(margin)}`.trimEnd());
    sql = `\n${indented.join("\n")}\n${indent}`;
  }
  const prisma = file.use(output.prisma);
  if (!returnsRows) return `await ${prisma}.$executeRaw\`${sql}\`.then((count) => ({ count }))`;
  const row = file.useType(output.lib("endpoints/functions", "Row"));
  const plainRows = file.use(output.lib("endpoints/sql-values", "plainRows"));
  return `await ${prisma}.$queryRaw<${row}[]>\`${sql}\`.then(${plainRows})`;
}
