import type { ModelApi } from "@create-routes/core";
import { camelCase, hooksModule, pascalCase } from "@create-routes/core";
import { modelFile } from "../models/symbols.js";
import { identifier } from "../print/escape.js";
import type { Output } from "../print/output.js";
import type { Export } from "../print/source-file.js";

export const CONTEXT_FILE = "service-context";

/** A model's service as a namespace, such as `noteService`. */
export function serviceNamespace(api: ModelApi, output: Output): Export {
  const name = identifier(`${camelCase(api.name)}Service`);
  return output.generated(modelFile(api, "service"), name, "namespace");
}

export function hooksNamespace(api: ModelApi, output: Output): Export {
  return { from: { file: hooksModule(api.name, output.layout) }, name: "hooks", as: "namespace" };
}

export function serviceType(
  api: ModelApi,
  kind: "Types" | "Service" | "Hooks",
  output: Output,
): Export {
  return output.generated(modelFile(api, "types"), identifier(`${pascalCase(api.name)}${kind}`));
}
