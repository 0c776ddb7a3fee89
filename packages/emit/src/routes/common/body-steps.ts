import type { BodyParser, Route } from "@create-routes/core";
import { carryValue } from "../../carry/index.js";
import type { Property } from "../../print/escape.js";
import { literal, objectLiteral } from "../../print/escape.js";
import { call } from "../../print/expressions.js";
import { fromPackage } from "../../print/output.js";
import type { SourceFile } from "../../print/source-file.js";
import type { RouteLine } from "./route-line.js";
import { uploadStep } from "./uploads.js";

export const MULTIPART = "multipart/form-data";
const DEFAULT_TYPES = {
  json: "application/json",
  urlencoded: "application/x-www-form-urlencoded",
  raw: "application/octet-stream",
  text: "text/plain",
  multipart: MULTIPART,
};

/** The media types that one of a route's parsers takes. */
export function mediaTypes(parser: BodyParser, all: readonly BodyParser[]): string[] {
  const { type } = parser.options;
  if (!type) return [takesAnything(parser, all) ? "*/*" : DEFAULT_TYPES[parser.parser]];
  const given = type.kind === "array" ? type.items : [type];
  return given.map((item) => {
    if (item.kind !== "string") return "*/*";
    return item.value.includes("/") ? item.value : DEFAULT_TYPES[parser.parser];
  });
}

/** A route that asks only for the bytes wants them whatever the sender calls them. */
function takesAnything({ parser, options }: BodyParser, all: readonly BodyParser[]): boolean {
  return parser === "raw" && !options.type && all.length === 1;
}

/** Whether a body may arrive as a form, in which every value is text. */
export function takesForms({ http: { uploads, bodyParser } }: Route): boolean {
  const isForm = ({ parser }: BodyParser): boolean =>
    parser === "urlencoded" || parser === "multipart";
  return uploads !== undefined || (bodyParser || []).some(isForm);
}

/** What reads the body. `standard` is the parser that the route's kind has unless told otherwise. */
export function bodySteps(line: RouteLine, standard: (() => string) | undefined): string[] {
  const { route } = line;
  const { bodyParser, uploads } = route.http;
  const all = bodyParser || [];
  const form = all.find(({ parser }) => parser === "multipart");
  const formLimits = form && objectLiteral(optionsOf(form, line));
  if (route.target.kind === "upload") return standard ? [standard()] : [];
  if (!uploads && !bodyParser) return standard && bodyParser !== false ? [standard()] : [];

  const own = uploads ? all.filter((parser) => parser !== form) : all;
  const steps = [
    line.lib("http/json-body", "reopenBody"),
    ...own.map((parser) => parserStep(parser, all, line)),
  ];
  const types = all.flatMap((parser) => mediaTypes(parser, all));
  if (uploads) {
    // The files may be optional, so JSON stays welcome.
    if (bodyParser === undefined) steps.push(line.lib("http/json-body", "parseJson"));
    steps.push(uploadStep(uploads, formLimits, line));
    types.push(MULTIPART, ...(bodyParser === undefined ? [DEFAULT_TYPES.json] : []));
  }
  if (all.some((parser) => takesAnything(parser, all))) return steps;
  const expected = literal([...new Set(types)].join(" or "));
  return [...steps, `${line.lib("http/parsed-body", "refuseUnparsed")}(${expected})`];
}

function parserStep(given: BodyParser, all: readonly BodyParser[], line: RouteLine): string {
  const { parser, options } = given;
  const own = optionsOf(given, line);
  if (parser === "multipart")
    return call(line.lib("http/multipart", "multipart"), objectLiteral(own));
  const express = line.file.use(fromPackage("express", "express", "default"));
  // Forms are left for the upload, which comes next.
  const anyType = line.route.http.uploads
    ? '(req) => !/^multipart\\//i.test(req.headers["content-type"] ?? "")'
    : "() => true";
  const defaults: Property[] = [
    ["limit", options.limit ? undefined : '"1mb"'],
    ["type", takesAnything(given, all) ? anyType : undefined],
  ];
  return line.hoist(parser, `${express}.${parser}(${objectLiteral([...defaults, ...own])})`);
}

function optionsOf({ parser, options }: BodyParser, line: RouteLine): Property[] {
  return Object.entries(options).map(([key, value]) => {
    if (value.kind !== "function")
      return [key, carryValue(value, line.name(key), line.file, line.output)];
    const type = (home: SourceFile): string => {
      const express = home.useType(fromPackage("express", "express", "default"));
      return `NonNullable<NonNullable<Parameters<typeof ${express}.${parser}>[0]>[${literal(key)}]>`;
    };
    return [key, line.carry(value.code, key, type)];
  });
}
