import type { Entry } from "../../config/value.js";
import type { Span } from "../../source/span.js";
import type { Context } from "../../table/context.js";
import type { HttpOptions } from "../../table/http-options.js";
import type { OptionLayer, Place } from "../../table/options.js";
import { paramNames } from "../../table/path.js";
import type { Said } from "./http-options.js";
import { noteUse } from "./idle-options.js";

/** The places at which a level speaks of a body. */
function aboutBody(layer: OptionLayer, said: Said): Span[] {
  const uploads = said.uploads && (layer.uploads ?? layer.experimental)?.keySpan;
  const parser = said.bodyParser ? layer.bodyParser?.keySpan : undefined;
  return [said.validation?.body?.span, uploads, parser].filter((span) => span !== undefined);
}

export function checkOwn(
  layer: OptionLayer,
  said: Said,
  place: Place,
  { findings }: Context,
): void {
  const { method, kind } = place;
  const isRead = method === "GET" || method === "HEAD";
  const hasNoBody = isRead || (method === "DELETE" && kind !== "custom" && kind !== "endpoint");
  for (const span of hasNoBody ? aboutBody(layer, said) : []) {
    findings.error("bad-value", span, `This ${method} route has no body to read.`, {
      hint: "Remove this, or move it to a route that takes a body.",
    });
  }
}

export function checkUploadRoute(layer: OptionLayer, said: Said, { findings }: Context): void {
  for (const entry of [said.uploads && (layer.uploads ?? layer.experimental), layer.bodyParser]) {
    if (!entry) continue;
    findings.error("bad-value", entry.keySpan, "The upload routes read their forms themselves.", {
      hint: "Remove this. Limits go under images, videos, documents or files.",
    });
  }
}

/** Notes what this route can use of `all` that a level says. `applied` is what has reached it. */
export function noteUses(
  layer: OptionLayer,
  all: Said,
  applied: Said,
  place: Place,
  { findings }: Context,
): void {
  const isApplied = aboutBody(layer, applied).length > 0;
  for (const span of aboutBody(layer, all)) {
    noteUse({ span, need: "is a POST, PUT or PATCH", isMet: isApplied }, findings);
  }
  const span = all.validation?.params?.span;
  const isMet = paramNames(place.segments).length > 0;
  if (span) noteUse({ span, need: "has a parameter in its path", isMet }, findings);
}

/** A route that checks its body refuses every request, if its parsers give it nothing to check. */
export function checkBodyIsRead(
  { value }: Entry,
  { bodyParser, uploads, validation }: HttpOptions,
  { kind, method }: Place,
  { findings }: Context,
): void {
  const isModelWrite = kind === "model" && method !== "GET" && method !== "DELETE";
  // A parser with a mistake is missing from the list.
  if (uploads || findings.hasErrors || !(isModelWrite || validation?.body)) return;
  // A warning only: in an app of one's own, a parser may run ahead of the generated routes.
  if (!bodyParser) {
    const message = "This leaves the body unread on a route that needs one.";
    findings.warn("bad-value", value.span, message, {
      hint: "Remove it, or move it to the routes that read the request themselves.",
    });
  } else if (!validation?.body && bodyParser.every(({ parser }) => /^(raw|text)$/.test(parser))) {
    const message = "This gives bytes or text on a route that needs the fields of a row.";
    findings.warn("bad-value", value.span, message, {
      hint: 'Add { parser: "json" }, or a validation.body that turns the text into fields.',
    });
  }
}
