import { unfilledFields } from "../lower/auth/index.js";
import type { ValueField } from "../schema/data-model.js";
import type { ModelApi } from "../table/model-api.js";
import type { Survey } from "./survey.js";

/** Warns of a required field that clients cannot send and nothing fills, so that every create is a 500. */
export function checkUnfilledFields(api: ModelApi, survey: Survey): void {
  if (api.hooks.has("creating")) return;
  const reported = new Set<ValueField>();
  for (const route of survey.routesOf(api, "createOne", "createMany")) {
    const { set, collection } = route.target;
    const unfilled = unfilledFields(api.model, [
      ...api.writable,
      ...set.map(({ field }) => field),
      ...(collection.parent?.relation.from ?? []),
      ...reported,
    ]);
    if (unfilled.length === 0 || survey.code.interceptor(route, "before")) continue;
    for (const field of unfilled) {
      reported.add(field);
      const message = `${survey.nameOf(route)} always fails: ${field.name} is required, clients cannot send it, and nothing fills it.`;
      survey.context.findings.warn("bad-value", field.span, message, {
        hint: `Give it a @default, fill it with set or in a creating hook in ${api.name}.hooks.ts, or disable the route.`,
      });
    }
  }
}
