import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Model } from "@create-routes/core";

const MODELS = 81;
const BASES = 25;
const ENDPOINTS_IN_BASE = 20;
const range = (count: number) => Array.from({ length: count }, (_, index) => index);

/** trigger.dev's schema from REAL_SCHEMAS, or else a generated one with as many models. */
export function schema() {
  const folder = process.env.REAL_SCHEMAS;
  if (folder) return readFileSync(join(folder, "trigger-dev/schema.prisma"), "utf8");
  const models = range(MODELS).map((n) => {
    const fields = [
      "id Int @id @default(autoincrement())",
      ...range(12).map((field) => `text${field} String?`),
      "createdAt DateTime @default(now())",
      ...(n > 0
        ? [`parent Item${n - 1} @relation(fields: [parentId], references: [id])`, "parentId Int"]
        : []),
      ...(n < MODELS - 1 ? [`children Item${n + 1}[]`] : []),
    ];
    return `model Item${n} {\n  ${fields.join("\n  ")}\n}\n`;
  });
  return ['datasource db {\n  provider = "postgresql"\n}\n', ...models].join("\n");
}

function endpoint(n: number) {
  const subs = range(n % 4).map((level) => `"Part${n - (n % 4) + level}"`);
  return `        Part${n}: new RouteDB({
          ${subs.length > 0 ? `Subs: [${subs.join(", ")}], Merge: "GET"` : `Scheme: "/:uid(\\\\d+)/"`},
          Params: { UID: true, Search: ["REQUIRED"] },
          Limits: ["reads"],
          GET: () => ({ Query: ["SELECT * FROM part${n}", "WHERE id = :UID: AND name = :Search:"] }),
        }),`;
}

/** A rule on every model, and 500 endpoints, nested up to four deep. */
export function config(models: readonly Model[]) {
  const rules = models.map(({ name, fields }) => {
    const field = fields.find((it) => it.kind === "scalar" && it.type === "String" && !it.isList);
    return `    ${name}: { ${field ? `allow: "@${name}.${field.name}!=0000", hidden: []` : ""} },`;
  });
  const bases = range(BASES).map(
    (n) => `    Base${n}: {
      Actions: {
${range(ENDPOINTS_IN_BASE).map(endpoint).join("\n")}
      },
    },`,
  );
  return `import { defineRoutes, GNParam, PT, RouteDB } from "create-routes/config";

export default defineRoutes({
  limits: { reads: { windowMs: 60_000, max: 100 } },
  models: {
${rules.join("\n")}
  },
  endpoints: {
    __DEFAULTS: {
      Params: {
        UID: new GNParam({ Desc: { type: PT.Int({ min: 1 }), to: "path" } }),
        Search: new GNParam({ Desc: { type: PT.Text } }),
      },
    },
${bases.join("\n")}
  },
});
`;
}

/** Places of each kind, spread evenly over the text. */
export function positions(text: string, each: number) {
  const kinds = [
    /allow: "@\w+\./g,
    /hidden: \[/g,
    /Subs: \["/g,
    /Merge: "/g,
    /Params: \{(?= UID)/g,
    /id = :/g,
  ];
  return kinds.flatMap((kind) => {
    const all = [...text.matchAll(kind)].map((match) => match.index + match[0].length);
    return range(each).map((n) => all[Math.floor((n * all.length) / each)]!);
  });
}
