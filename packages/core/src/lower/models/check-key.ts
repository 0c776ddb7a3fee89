import { isFineDateTime } from "../../schema/data-model.js";
import type { Context } from "../../table/context.js";
import type { ModelApi, ModelTarget } from "../../table/model-api.js";
import type { Route } from "../../table/route.js";

/** Warns of a key that Prisma accepts in a schema, but cannot work with on these routes. */
export function checkKey(
  { model }: ModelApi,
  routes: readonly Route<ModelTarget>[],
  { schema: { provider }, findings }: Context,
): void {
  const has = (pattern: RegExp): boolean =>
    routes.some(({ target }) => pattern.test(target.operation));
  for (const field of model.key?.fields ?? []) {
    if (field.kind !== "scalar" || field.default?.kind !== "function") continue;
    const made = field.default.name;
    const isBigCounter = field.type === "BigInt" && made === "autoincrement";
    if (isBigCounter && provider === "sqlite" && has(/^create/)) {
      const message = `On SQLite, Prisma makes ${model.name}.${field.name} a column that does not count up, so a create fails.`;
      findings.warn("schema", field.span, message, {
        hint: "Make it an Int, or declare the column as INTEGER PRIMARY KEY in a migration.",
      });
    }
    if (made === "dbgenerated" && isFineDateTime(field, provider) && has(/One$/)) {
      const message = `The database gives ${model.name}.${field.name} microseconds, which Prisma drops, so a row's URL is a 404.`;
      findings.warn("schema", field.span, message, {
        hint: `Use @default(now()), or @db.${field.nativeType?.name}(3).`,
      });
    }
  }
}
