import type { InitializeHook, LoadHook, ResolveHook } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import { Overlay } from "./overlay.js";
import type { Job } from "./protocol.js";

// Module hooks that serve the overlay to `import`. Those of tsx run around them.

let overlay = new Overlay([]);

export const initialize: InitializeHook<Job["files"]> = (files) => {
  overlay = new Overlay(files);
};

export const resolve: ResolveHook = (specifier, context, next) => {
  const url = /^(\.|\/|file:)/.test(specifier) && URL.parse(specifier, context.parentURL);
  const path = url && url.protocol === "file:" && overlay.find(fileURLToPath(url));
  return path ? { url: pathToFileURL(path).href, shortCircuit: true } : next(specifier, context);
};

export const load: LoadHook = (url, context, next) => {
  const source = url.startsWith("file:") ? overlay.read(fileURLToPath(url)) : undefined;
  if (source === undefined) return next(url, context);
  return { source, format: url.endsWith(".json") ? "json" : "module", shortCircuit: true };
};
