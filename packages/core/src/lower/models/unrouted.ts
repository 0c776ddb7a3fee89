import type { Model } from "../../schema/data-model.js";
import type { Context } from "../../table/context.js";
import { HTTP_OPTIONS } from "../../table/options.js";
import type { ModelConfig } from "./model-config.js";

/** Whether a model has `routes: false`. It reports what that leaves without effect. */
export function isUnrouted(
  model: Model,
  { options, operations }: ModelConfig,
  hasResource: boolean,
  { expect, findings }: Context,
): boolean {
  if (!options.routes || expect.boolean(options.routes.value) !== false) return false;
  if (hasResource) {
    findings.error(
      "bad-value",
      options.routes.keySpan,
      `${model.name} has a resource, which gives it a URL.`,
      {
        hint: "Remove routes: false, since a resource already takes the place of the model's routes. Or remove the resource.",
      },
    );
    return false;
  }
  const levels = [options, ...Object.values(operations).map((operation) => operation.options)];
  const idle = [
    options.path,
    ...levels.flatMap((level) =>
      [...HTTP_OPTIONS, "select" as const, "sort" as const].map((key) => level[key]),
    ),
  ];
  for (const { keySpan } of idle.filter((entry) => entry !== undefined)) {
    findings.warn(
      "bad-value",
      keySpan,
      `This has no effect, because ${model.name} has no routes.`,
      {
        hint: "Remove it. Code that must run on each write belongs in a hook.",
      },
    );
  }
  return true;
}
