import { relationFields, valueFields } from "../../schema/data-model.js";
import type { ModelApi, ModelTarget } from "../../table/model-api.js";
import type { Route } from "../../table/route.js";
import type { ModelConfig } from "./model-config.js";

/** `readOnly` on an upload's field means "only by upload", so a body has to be able to hold it. */
export function admitUploads(
  api: ModelApi,
  config: ModelConfig,
  routes: readonly Route<ModelTarget>[],
): void {
  const attached = routes
    .flatMap(({ http: { uploads } }) => (uploads?.attachToBody === false ? [] : uploads?.fields))
    .map((field) => field?.name.replace(/\[\]$/, ""));
  const fields = valueFields(api.model);
  const admitted = fields.filter(
    (field) =>
      config.readOnly.has(field) &&
      attached.includes(field.name) &&
      !config.set.has(field) &&
      !relationFields(api.model).some(({ from }) => from.includes(field)),
  );
  if (admitted.length === 0) return;
  api.uploadOnly = admitted.map((field) => field.name);
  api.writable = fields.filter((field) => api.writable.includes(field) || admitted.includes(field));
}
