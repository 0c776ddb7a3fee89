import type { PackageName } from "../versions.js";
import { VERSIONS } from "../versions.js";
import type { Database } from "./databases.js";
import { DATABASES } from "./databases.js";

/** What the starter's own files import. `routes gen` names what the generated ones add. */
const RUNTIME: PackageName[] = [
  "@prisma/client",
  "compression",
  "cors",
  "express",
  "helmet",
  "pino",
  "pino-http",
  "zod",
];

const DEVELOPMENT: PackageName[] = [
  "@types/compression",
  "@types/cors",
  "@types/express",
  "@types/node",
  "concurrently",
  "prisma",
  "tsx",
  "typescript",
];

export interface PackageOptions {
  name: string;
  database: Database;
  /** The dependency on create-routes itself, such as `file:vendor/create-routes.tgz`. */
  generator: string;
  /** Further packages that the app needs. */
  packages?: readonly PackageName[];
  hasAdminScript?: boolean;
}

export function packageJson({
  name,
  database,
  generator,
  packages = [],
  hasAdminScript,
}: PackageOptions): string {
  const isTypes = (entry: string): boolean => entry.startsWith("@types/");
  const runtime = [
    ...RUNTIME,
    ...DATABASES[database].packages,
    ...packages.filter((p) => !isTypes(p)),
  ];
  const development = [...DEVELOPMENT, ...packages.filter(isTypes)];
  const manifest = {
    name,
    version: "0.1.0",
    private: true,
    type: "module",
    engines: { node: ">=20.19" },
    scripts: {
      dev: 'routes gen && concurrently --raw --kill-others "routes gen --watch" "tsx watch --clear-screen=false src/server.ts"',
      gen: "routes gen",
      "db:push": "routes db push",
      ...(hasAdminScript && { "make-admin": "tsx src/make-admin.ts" }),
      routes: "routes",
      build: "tsc",
      start: "node --enable-source-maps dist/server.js",
      test: "tsx --test --test-concurrency=1 test/*.test.ts",
    },
    dependencies: sorted(withVersions(runtime)),
    devDependencies: sorted([
      ...withVersions(development.filter((entry) => !runtime.includes(entry))),
      ["create-routes", generator],
    ]),
    // npm 11 asks for a decision on each install script. The app works without any of them.
    allowScripts: { "@prisma/engines": true, "@scarf/scarf": false, esbuild: true, prisma: true },
    // Otherwise the assets of the docs page report each install to a third party.
    scarfSettings: { enabled: false },
  };
  return `${JSON.stringify(manifest, null, 2)}\n`;
}

function withVersions(names: readonly PackageName[]): [string, string][] {
  return names.map((name) => [name, VERSIONS[name]]);
}

function sorted(entries: [string, string][]): Record<string, string> {
  return Object.fromEntries(entries.toSorted(([a], [b]) => a.localeCompare(b, "en")));
}
