import type { Code } from "../config/value.js";
import type { Span } from "../source/span.js";
import { upperFirst } from "../source/words.js";
import type { RateLimit } from "../table/http-options.js";
import type { ModelApi } from "../table/model-api.js";
import type { ModelRoute, Survey } from "./survey.js";
import { entryOf } from "./survey.js";

const TWINS = [
  ["createOne", "createMany"],
  ["updateOne", "updateMany"],
  ["deleteOne", "deleteMany"],
] as const;

/** A guard of a single write that its bulk route lacks. */
interface Skipped {
  span: Span;
  /** Such as `beforeDeleteOne`. */
  guard: string;
  /** The sentence that gives the bulk route one too, without its full stop. */
  remedy: string;
}

/** Warns of interceptors, middleware and limits that a request to `/many` goes round. */
export function checkBulkTwins(api: ModelApi, survey: Survey): void {
  for (const [one, many] of TWINS) {
    const [bulk] = survey.routesOf(api, many);
    if (!bulk) continue;
    for (const single of survey.routesOf(api, one)) {
      const skipped = [
        ...skippedCode(single, bulk, survey),
        ...skippedLimits(single, bulk, survey),
      ];
      if (skipped.length === 0 || survey.isAdminsWay(bulk, single)) continue;
      for (const { span, guard, remedy } of skipped) {
        const what = `${survey.nameOf(bulk)} skips ${guard}, so the same write gets through in bulk.`;
        survey.gap(span, `${what} ${remedy}.`, otherRemedies(bulk));
      }
    }
  }
}

function otherRemedies({ target }: ModelRoute): string {
  return `Or close the route with ${target.operation}: { disabled: true } on ${target.api.model.name}. A check of the row can also move to a hook in ${target.api.name}.hooks.ts, which runs on both routes.`;
}

function skippedCode(single: ModelRoute, bulk: ModelRoute, survey: Survey): Skipped[] {
  const before = survey.code.interceptor(single, "before");
  const lacking = without(single.http.middleware, bulk.http.middleware);
  if (!before && lacking.length === 0) return [];
  const bulkBefore = survey.code.interceptor(bulk, "before");
  const hasOwn =
    isOwn(bulk, "middleware") && without(bulk.http.middleware, single.http.middleware).length > 0;
  const many = bulk.target.operation;
  const skipped: Skipped[] = [];
  // Either form of guard can stand in for the other, unless it has a counterpart of its own form.
  if (before && !bulkBefore && !(hasOwn && lacking.length === 0)) {
    const remedy = `Export a before${upperFirst(many)} too`;
    skipped.push({ span: before.span, guard: before.name, remedy });
  }
  const entry = entryOf(single, "middleware");
  if (entry && lacking.length > 0 && !hasOwn && !(bulkBefore && !before)) {
    const remedy = `Give ${many} this middleware too`;
    skipped.push({ span: entry.keySpan, guard: "this middleware", remedy });
  }
  return skipped;
}

function skippedLimits(single: ModelRoute, bulk: ModelRoute, survey: Survey): Skipped[] {
  const { rateLimit, limits = [] } = single.http;
  if (!rateLimit && limits.length === 0) return [];
  const named = bulk.http.limits ?? [];
  const hasOwn =
    (isOwn(bulk, "rateLimit") && bulk.http.rateLimit && bulk.http.rateLimit !== rateLimit) ||
    (isOwn(bulk, "limits") && named.some((limit) => !limits.includes(limit)));
  if (hasOwn) return [];
  const applied = [bulk.http.rateLimit ?? survey.table.http.rateLimit, ...named];
  const isMet = (limit: RateLimit): boolean => applied.some((it) => it && isAsTight(it, limit));
  const unmet = { rateLimit: rateLimit && !isMet(rateLimit), limits: !limits.every(isMet) };
  return (["rateLimit", "limits"] as const).flatMap((option) => {
    const entry = unmet[option] && entryOf(single, option);
    const remedy = `Give ${bulk.target.operation} its own ${option}`;
    return entry ? { span: entry.keySpan, guard: "this limit", remedy } : [];
  });
}

/** Whether `a` lets no more requests through than `b` in the long run. */
function isAsTight(a: RateLimit, b: RateLimit): boolean {
  return a.max * b.windowMs <= b.max * a.windowMs;
}

function isOwn({ access }: ModelRoute, option: "middleware" | "rateLimit" | "limits"): boolean {
  return access.layers.at(-1)?.[option] !== undefined;
}

/** The functions that are not among `others`, going by how they are written. */
export function without(functions: readonly Code[] = [], others: readonly Code[] = []): Code[] {
  if (functions === others) return [];
  const textOf = ({ node, file, path = [] }: Code): string => [node.getText(file), ...path].join();
  return functions.filter((code) => !others.some((other) => textOf(other) === textOf(code)));
}
