import type { DataModel, Model } from "@create-routes/core";
import { defaultPath, freeName, kebabCase } from "@create-routes/core";
import { literal, objectLiteral, propertyKey } from "@create-routes/emit/escape";
import type { FirstLogin } from "./first-login.js";
import { secretFields } from "./secret-fields.js";

/** The API's own page is served at this segment. */
const RESERVED_PATHS = ["docs"];

export interface FirstConfig {
  text: string;
  /** For the user to read, one line for each model. */
  hidden: string[];
  moved: string[];
}

/** The routes.config.ts for a user's schema: secrets hidden, and no two models on one path. */
export function firstConfig(schema: DataModel, login?: FirstLogin): FirstConfig {
  const models = modelsSection(schema);
  return {
    ...models,
    text: `import { defineRoutes } from "create-routes/config";

// \`npm run gen\` turns this file and the Prisma schema into src/generated.
export default defineRoutes({
  prefix: "/api",

  // A guard that requests can go round is an error, not just a warning.
  strict: true,
${login ? authSection(login) : ""}
  // Every model gets eight routes. This section only adjusts them.
  models: ${models.text},
});
`,
  };
}

/** With the value of `models` as its text. */
export function modelsSection({ models }: DataModel): FirstConfig {
  const paths = freePaths(models);
  const adjusted = models
    .map((model) => ({ name: model.name, path: paths.get(model), hidden: secretFields(model) }))
    .filter(({ path, hidden }) => path !== undefined || hidden.length > 0);

  const entries = adjusted.map(({ name, path, hidden }) => {
    const options = objectLiteral([
      ["path", path && literal(path)],
      ["hidden", hidden.length > 0 ? `[${hidden.map(literal).join(", ")}]` : undefined],
    ]);
    return `\n    ${propertyKey(name)}: ${options},`;
  });
  return {
    text: `{${entries.join("")}${entries.length > 0 ? "\n  " : ""}}`,
    hidden: adjusted.flatMap(({ name, hidden }) =>
      hidden.length > 0 ? `${name}: ${hidden.join(", ")}` : [],
    ),
    moved: adjusted.flatMap(({ name, path }) => (path ? `${name}: /api/${path}` : [])),
  };
}

function authSection({ options }: FirstLogin): string {
  const lines = options.flatMap(([key, value]) => (value ? `    ${key}: ${value},\n` : []));
  return `
  // With login, a route that says nothing is for admins only. Open one with \`allow\`.
  auth: {\n${lines.join("")}  },
`;
}

/** A path for each model that cannot have its default one. */
function freePaths(models: readonly Model[]): Map<Model, string> {
  const taken = new Set([...RESERVED_PATHS, ...models.map(defaultPath)]);
  const claimed = new Set(RESERVED_PATHS);
  const paths = new Map<Model, string>();
  // Of `Setting` and `Settings`, the second keeps /settings, which leaves /setting for the first.
  const isPlural = (model: Model): number => Number(kebabCase(model.name) === defaultPath(model));
  for (const model of models.toSorted((a, b) => isPlural(b) - isPlural(a))) {
    const usual = defaultPath(model);
    if (claimed.has(usual)) {
      const plain = kebabCase(model.name);
      const path = taken.has(plain) ? freeName(usual, (other) => taken.has(other), "-") : plain;
      taken.add(path);
      paths.set(model, path);
    }
    claimed.add(usual);
  }
  return paths;
}
