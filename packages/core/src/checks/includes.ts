import type { Code } from "../config/value.js";
import type { Span } from "../source/span.js";
import type { ModelApi } from "../table/model-api.js";
import { isNever } from "../table/rule.js";
import { without } from "./bulk-twins.js";
import { effectOf } from "./handler-effects.js";
import type { ModelRoute, Survey } from "./survey.js";
import { entryOf } from "./survey.js";
import type TS from "typescript";

interface Guard {
  name: string;
  span: Span;
  node?: TS.Node;
  /** Set for middleware, which the including route may have too. */
  code?: Code;
}

/** Warns of code that guards a model's reads, but does not run when another route includes it. */
export function checkIncludes(api: ModelApi, survey: Survey): void {
  if (isNever(api.readRule)) return;
  for (const read of survey.routesOf(api, "findMany", "findOne")) {
    for (const { name, span, node, code } of guardsOf(read, survey)) {
      const includers = survey
        .includersOf(api)
        .filter(({ route }) => !code || without([code], route.http.middleware).length > 0);
      const effect = node && includers.length > 0 && effectOf(node, survey.code);
      if (!effect || (survey.needsAdmin(api.readRule) && !survey.isForAdmins(read))) continue;
      const open = includers.filter(({ route }) => !survey.isAdminsWay(route, read));
      const [first] = open;
      if (!first) continue;
      const request = `${survey.nameOf(first.route)}?fields=+${first.relation.name}`;
      const relations = new Set(
        open.map(({ route, relation }) => `${route.target.api.model.name}.${relation.name}`),
      );
      survey.gap(
        span,
        `${name} ${effect}, but ${request} shows ${api.model.name} rows without running it. List ${[...relations].join(" and ")} under hidden.`,
        effect === "removes fields"
          ? `Or list the fields under hidden on ${api.model.name}, in place of this code.`
          : `Or replace this code with allow or filter on ${api.model.name}, which includes obey.`,
      );
    }
  }
}

function guardsOf(read: ModelRoute, survey: Survey): Guard[] {
  const { middleware = [] } = read.http;
  const span = middleware.length > 0 && entryOf(read, "middleware")?.keySpan;
  return [
    survey.code.interceptor(read, "before") ?? [],
    survey.code.interceptor(read, "after") ?? [],
    span
      ? middleware.map((code) => ({ name: "This middleware", span, node: code.node, code }))
      : [],
  ].flat();
}
