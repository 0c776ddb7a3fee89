import type { ModelApi } from "@create-routes/core";
import type { Output } from "../print/output.js";
import { emitHooksCheck } from "./hooks-check.js";
import { emitService } from "./service-file.js";
import { emitContext } from "./types.js";

export { serviceNamespace } from "./symbols.js";
export { emitServiceTypes } from "./types.js";

/** A view that has nothing to sort by has no operation at all. */
export function hasService({ service }: ModelApi): boolean {
  return Object.keys(service).length > 0;
}

/** Call it after the controllers, so that the rules of routes keep their plain names. */
export function emitServices(output: Output): void {
  const models = output.table.models.filter(hasService);
  if (models.length === 0) return;
  emitContext(output);
  for (const api of models) emitService(api, output);
  emitHooksCheck(models, output);
}
