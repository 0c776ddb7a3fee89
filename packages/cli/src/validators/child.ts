import fs from "node:fs";
import Module, { createRequire, register } from "node:module";
import { dirname, isAbsolute, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { Overlay } from "./overlay.js";
import type { Job, Report } from "./protocol.js";
import { toSchemas } from "./to-schemas.js";

// The one process in which `routes gen` runs the user's code. The parent ends it.

interface CommonJsLoader {
  _resolveFilename: (request: string, parent?: { filename?: string }, ...rest: unknown[]) => string;
}

const send = (validator: Report["validator"]): unknown => process.send?.({ validator });

process.once("message", (job: Job) => void describeAll(job));
process.on("disconnect", () => process.exit());
// What a module starts on the side, such as a connection, has no bearing on its validators.
process.on("uncaughtException", () => undefined);

async function describeAll({ files, modules, isEsm }: Job): Promise<void> {
  try {
    serveToRequire(new Overlay(files));
    register("./hooks.js", import.meta.url, { data: files });
    (await import("tsx/cjs/api")).register();
    (await import("tsx/esm/api")).register();
    for (const path of modules) {
      const module: unknown = isEsm
        ? await import(pathToFileURL(path).href)
        : createRequire(path)(path);
      send({ schemas: toSchemas((module as { validator: unknown }).validator) });
    }
  } catch (error) {
    const { message, stack } = error instanceof Error ? error : new Error(String(error));
    send({ failure: message, stack });
  }
}

/** Node 20 has no public hooks for `require`. These are the two places that tsx itself uses. */
function serveToRequire(overlay: Overlay): void {
  const loader = Module as unknown as CommonJsLoader;
  const resolveFilename = loader._resolveFilename.bind(Module);
  loader._resolveFilename = (request, parent, ...rest) => {
    const isPath = request.startsWith(".") || isAbsolute(request);
    const found = isPath && overlay.find(resolve(dirname(parent?.filename ?? "."), request));
    return found || resolveFilename(request, parent, ...rest);
  };
  const { readFileSync } = fs;
  fs.readFileSync = ((...args: Parameters<typeof readFileSync>) => {
    const text = typeof args[0] === "string" ? overlay.read(args[0]) : undefined;
    if (text === undefined) return readFileSync(...args);
    return args[1] ? text : Buffer.from(text);
  }) as typeof readFileSync;
  Module.syncBuiltinESMExports();
}
