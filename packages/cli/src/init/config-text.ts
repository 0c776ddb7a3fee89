import type { DataModel } from "@create-routes/core";
import { literal } from "@create-routes/emit/escape";
import type { FirstConfig } from "../scaffold/first-config.js";
import { modelsSection } from "../scaffold/first-config.js";
import type { Source } from "./sources.js";

/** Such a page is usually middleware, which `embedded` cannot see. */
const OWN_DOCS_PAGE = /\.use\(\s*["'`](\/api)?\/docs\/?["'`]/;

/** A config under which the project answers as before, until its owner opens a model. */
export function configFor(
  schema: DataModel,
  sources: Source[],
  output: string,
  db: string,
): FirstConfig {
  const models = modelsSection(schema);
  const hasDocsPage = sources.some(({ text }) => OWN_DOCS_PAGE.test(text));
  const text = `import { defineRoutes } from "create-routes/config";

export default defineRoutes({
  output: ${literal(output)},
  db: ${literal(db)},
  prefix: "/api",
  strict: true,
  // The app's own routes win over generated ones.
  embedded: true,
${hasDocsPage ? "  // The app has a docs page of its own.\n  docs: false,\n" : ""}
  // Nothing is served until it says \`disabled: false\`: no model, resource or custom route.
  defaults: { disabled: true },

  // An open model has eight routes, which anyone may call until there is \`auth\` or a rule.
  models: ${models.text},
});
`;
  return { ...models, text };
}
