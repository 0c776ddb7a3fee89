import type { EndpointLink, Route, Segment } from "@create-routes/core";
import {
  allRoutes,
  groupBy,
  paramNames,
  pascalCase,
  shapeOf,
  wireNames,
} from "@create-routes/core";
import type { ApiDocument, JsonSchema, Operation } from "../../openapi/document.js";
import { jsonContent } from "../../openapi/document.js";
import { openApiPath } from "../../openapi/paths.js";
import { describeOptions } from "../common/describe-options.js";
import { describeParams } from "./describe-params.js";
import type { EndpointRoute } from "./units.js";
import { subjectOf } from "./units.js";

const ROW = { type: "object", additionalProperties: true };
const COUNT = {
  type: "object",
  required: ["count"],
  properties: { count: { type: "integer", description: "The rows that were changed." } },
};

export function describeEndpoint(route: EndpointRoute, document: ApiDocument): Operation {
  const { method, segments, target } = route;
  const { operation } = target;
  const { doc, endpoint, tag, paths } = operation;
  const names = paramNames(segments);
  const variant = paths.length > 1 && names.length > 0 ? `By${names.map(pascalCase).join("")}` : "";
  const hints = doc.examples.filter(([, example]) => typeof example === "string");
  const hintLines = hints.map(([name, text]) => `- \`${name}\`: ${String(text)}`);
  const examples = doc.examples
    .filter((example) => !hints.includes(example))
    .map(([name, result]) => [name, { value: { result, links: {} } }] as const);
  const links = operation.links.flatMap((link) => describeLink(link, route, document));
  const isStub = [...operation.mids, operation].some(({ query }) => query.kind === "stub");
  const ofWrites = method === "GET" ? [] : ([409, 413, 415] as const);
  return {
    operationId: method.toLowerCase() + subjectOf(operation) + variant,
    summary: doc.summary ?? `${method} ${tag}${endpoint === "/" ? "" : ` ${endpoint}`}`,
    description: [doc.description, hintLines.join("\n")].filter(Boolean).join("\n\n") || undefined,
    tags: [tag],
    ...describeParams(route, document),
    responses: {
      200: {
        description: "The result, and links to related routes.",
        content: {
          "application/json": {
            schema: envelope(route),
            examples: examples.length > 0 ? Object.fromEntries(examples) : undefined,
          },
        },
        links: links.length > 0 ? Object.fromEntries(links) : undefined,
      },
      ...document.errors(400, 404, 503, ...ofWrites),
      default: {
        description: `Another answer of the endpoint's own code${isStub ? ", or 501 until that is written" : ""}.`,
        content: jsonContent({}),
      },
    },
  };
}

/** Only SQL that no function reshapes has a result whose form is known. */
function resultSchema({ target: { operation } }: EndpointRoute): JsonSchema {
  const { query, parse, key, noData, mids } = operation;
  const mayDiffer = parse ?? noData ?? [...mids, operation].find(({ onError }) => onError);
  if (query.kind !== "sql" || mayDiffer) return {};
  if (!query.returnsRows) return COUNT;
  return key === undefined
    ? { type: "array", items: ROW }
    : { type: "object", additionalProperties: ROW };
}

function envelope(route: EndpointRoute): JsonSchema {
  const { links, paging } = route.target.operation;
  const page = { type: ["string", "null"], format: "uri-reference" };
  const named = links.map(({ name }) => [name, { ...page, type: "string" }] as const);
  const properties = { ...Object.fromEntries(named), ...(paging && { prev: page, next: page }) };
  return {
    type: "object",
    required: ["result", "links"],
    properties: { result: resultSchema(route), links: { type: "object", properties } },
  };
}

const shapes = new WeakMap<ApiDocument, Map<string, Route[]>>();

/** The routes that share a path's item in the document. The first names its parameters. */
function listedAt(target: Segment[], document: ApiDocument): Route[] {
  const byShape =
    shapes.get(document) ?? groupBy(allRoutes(document.table), (r) => shapeOf(r.segments));
  shapes.set(document, byShape);
  return (byShape.get(shapeOf(target)) ?? []).filter((route) =>
    describeOptions({ operationId: "", responses: {} }, route, document),
  );
}

function describeLink(
  { name, parts, target }: EndpointLink,
  { method, segments }: EndpointRoute,
  document: ApiDocument,
): (readonly [string, object])[] {
  const listed = listedAt(target, document);
  const spelling = listed[0]?.segments;
  if (!spelling || !listed.some((route) => route.method === "GET")) return [];
  const own = paramNames(segments);
  const spelled = paramNames(listedAt(segments, document)[0]?.segments ?? segments);
  const parameters = parts.flatMap((part, index) => {
    const segment = spelling[index];
    if (segment?.kind !== "param") return [];
    if (typeof part === "string") return [[segment.name, part] as const];
    const names = "param" in part ? wireNames(part.param) : [part.inPath.toLowerCase()];
    const inPath = spelled[own.findIndex((each) => names.includes(each.toLowerCase()))];
    if (inPath) return [[segment.name, `$request.path.${inPath}`] as const];
    if (!("param" in part) || part.param.in === "path") return [];
    const isInBody = part.param.in === "query" && method !== "GET" && method !== "DELETE";
    const source = isInBody ? "body#/" : `${part.param.in}.`;
    return [[segment.name, `$request.${source}${part.param.key}`] as const];
  });
  const path = openApiPath(spelling, document.table.settings.prefix);
  const pointer = encodeURI(path.replaceAll("~", "~0").replaceAll("/", "~1"));
  const link = {
    operationRef: `#/paths/${pointer}/get`,
    parameters: Object.fromEntries(parameters),
  };
  return [[name.replace(/[^\w.-]/g, "_"), link]];
}
