import type { Entry, Value } from "../../config/value.js";
import type { Context } from "../../table/context.js";
import type { HttpOptions } from "../../table/http-options.js";
import type { OptionLayer, Place } from "../../table/options.js";
import { HTTP_OPTIONS } from "../../table/options.js";
import { paramNames } from "../../table/path.js";
import type { Validation } from "../../table/validator.js";
import { checkBodyIsRead, checkOwn, checkUploadRoute, noteUses } from "./fit.js";
import { readLimitNames, readRateLimit } from "./limits.js";
import { readOpenApi } from "./openapi.js";
import { readBodyParser, readCompression, readQueryParser } from "./parsers.js";
import { checkAttachedFields, readUploads } from "./uploads.js";
import { readValidation } from "./validation.js";

/** What one entry of the config says. A key that is there and undefined switches an option off. */
export type Said = Omit<HttpOptions, "inherited">;

const READERS: Record<(typeof HTTP_OPTIONS)[number], (value: Value, context: Context) => Said> = {
  validation: (value, context) => ({ validation: readValidation(value, context) }),
  rateLimit: (value, { expect }) => ({ rateLimit: readRateLimit(value, expect) }),
  limits: (value, context) => ({ limits: readLimitNames(value, context) }),
  uploads: (value, context) => ({ uploads: readUploads(value, context) }),
  openapi: (value, context) => ({ openapi: readOpenApi(value, context) }),
  queryParser: (value, { expect }) => ({ queryParser: readQueryParser(value, expect) }),
  bodyParser: (value, { expect }) => ({ bodyParser: readBodyParser(value, expect) }),
  compression: (value, { expect }) => ({ compression: readCompression(value, expect) }),
  middleware(value, { expect }) {
    const items = value.kind === "array" ? value.items : [value];
    return { middleware: items.flatMap((item) => expect.code(item, "an Express function") ?? []) };
  },
  experimental(value, context) {
    const options = context.expect.entries(value, ["uploads", "openapi"], "experimental");
    return {
      ...(options.uploads && READERS.uploads(options.uploads.value, context)),
      ...(options.openapi && READERS.openapi(options.openapi.value, context)),
    };
  },
};

const saidByEntry = (): Map<Entry, Said> => new Map();

/** Reads one level. Many routes share a level, but each of its entries is read once. */
export function readHttpLayer(layer: OptionLayer, context: Context): Said {
  const known = context.findings.once(saidByEntry);
  const all: Said = {};
  for (const option of HTTP_OPTIONS) {
    const entry = layer[option];
    if (!entry) continue;
    const said = known.get(entry) ?? READERS[option](entry.value, context);
    known.set(entry, said);
    const twice = (["uploads", "openapi"] as const).find((key) => key in said && key in all);
    if (twice) {
      const message = `"${twice}" is given both here and beside "experimental".`;
      context.findings.error("bad-value", entry.keySpan, message, { hint: "Keep one of them." });
    }
    Object.assign(all, said);
  }
  return all;
}

/** Merges `layers`, which go from general to specific and end with the route's own. */
export function resolveHttpOptions(
  layers: readonly OptionLayer[],
  place: Place,
  isDisabled: boolean,
  context: Context,
): HttpOptions {
  const options: HttpOptions = {};
  let parser: Entry | undefined;
  for (const [index, layer] of layers.entries()) {
    const isOwn = index === layers.length - 1 && layer !== context.defaults;
    const all = readHttpLayer(layer, context);
    if (Object.keys(all).length === 0) continue;
    if (isOwn) checkOwn(layer, all, place, context);
    const isDefault = layer === context.defaults;
    if (place.kind === "upload" && !isDefault) checkUploadRoute(layer, all, context);
    const said = isOwn ? all : applicable(all, place, isDefault);
    if (!isDefault) noteUses(layer, all, said, place, context);
    if ("bodyParser" in said) parser = layer.bodyParser;
    const { validation, queryParser, openapi } = options;
    Object.assign(options, said);
    if (said.queryParser) options.queryParser = { ...queryParser, ...said.queryParser };
    if (said.openapi) options.openapi = { ...openapi, ...said.openapi };
    if (said.validation) options.validation = { ...validation, ...said.validation };
    const parts = Object.keys(options.validation ?? {}) as (keyof Validation)[];
    options.inherited = parts.filter((part) => !isOwn || !said.validation?.[part]);
  }
  if (parser && !isDisabled) checkBodyIsRead(parser, options, place, context);
  const model = place.rows[0]?.model;
  if (model && options.uploads && !options.validation?.body) {
    checkAttachedFields(options.uploads, model, context);
  }
  return options;
}

/** What a wider level says, without the parts that mean nothing on this route. */
function applicable(said: Said, { method, kind, segments }: Place, isDefault: boolean): Said {
  const { bodyParser, uploads, ...bodiless } = said;
  const validation = said.validation && { ...said.validation };
  const isWrite = method === "POST" || method === "PUT" || method === "PATCH";
  // The bodies of the login and upload routes are ours, whatever the app's other bodies are.
  const takesBody = isWrite && !(isDefault && (kind === "auth" || kind === "upload"));
  if (!takesBody) delete validation?.body;
  if (paramNames(segments).length === 0) delete validation?.params;
  return { ...(takesBody ? said : bodiless), ...(validation && { validation }) };
}

/** The body of a bulk create is a list, which a form cannot be. */
export function refuseBulkUploads(layer: OptionLayer, context: Context): void {
  const entry = readHttpLayer(layer, context).uploads && (layer.uploads ?? layer.experimental);
  if (!entry) return;
  context.findings.error("bad-value", entry.keySpan, "A bulk create takes no files.", {
    hint: "Move this to createOne.",
  });
}
