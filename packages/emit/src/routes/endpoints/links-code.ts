import type { EndpointOperation, LinkPart } from "@create-routes/core";
import { wireNames } from "@create-routes/core";
import type { Property } from "../../print/escape.js";
import { literal, member, objectLiteral } from "../../print/escape.js";
import type { Output } from "../../print/output.js";
import type { SourceFile } from "../../print/source-file.js";
import { templateText, valueCode } from "./sql-code.js";

/** Whether the links are made of the values of parameters. */
export function linksReadValues({ links, paging }: EndpointOperation): boolean {
  const parts = links.flatMap((link) => link.parts);
  return paging !== undefined || parts.some((part) => typeof part !== "string" && "param" in part);
}

/** The `links` of a response. Undefined when there are none. */
export function linksCode(
  { links, paging }: EndpointOperation,
  file: SourceFile,
  output: Output,
): string | undefined {
  const { prefix } = output.table.settings;
  const step = (part: LinkPart): string => {
    if (typeof part === "string") return templateText(encodeURI(part));
    return `\${${"param" in part ? valueCode(part.param) : member("req.params", part.inPath)}}`;
  };
  const members = links.map(({ name, parts }): Property => {
    const path = `\`${prefix}/${parts.map(step).join("/")}\``;
    const isFixed = parts.every((part) => typeof part === "string");
    return [
      name,
      isFixed
        ? literal(`${prefix}/${parts.map(encodeURI).join("/")}`)
        : file.use(output.lib("endpoints/links", "link")) + path,
    ];
  });
  const own =
    members.length > 0
      ? `${file.use(output.lib("endpoints/links", "mounted"))}(req, ${objectLiteral(members)})`
      : undefined;
  if (!paging) return own;
  const position = objectLiteral([
    ["names", literal(wireNames(paging.page))],
    ["page", valueCode(paging.page)],
    ["limit", valueCode(paging.limit)],
  ]);
  const pages = `${file.use(output.lib("endpoints/links", "pageLinks"))}(req, result, ${position})`;
  return own ? objectLiteral([`...${own}`, `...${pages}`]) : pages;
}
