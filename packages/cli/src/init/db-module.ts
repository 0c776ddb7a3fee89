import { existsSync } from "node:fs";
import type { DataModel, Layout, Provider } from "@create-routes/core";
import { exportedNames, folderOf, freeName } from "@create-routes/core";
import { literal } from "@create-routes/emit/escape";
import { declaredPackages, majorVersion } from "../disk/packages.js";
import type { Database } from "../scaffold/databases.js";
import { DATABASES } from "../scaffold/databases.js";
import type { Source } from "./sources.js";
import { importPath } from "./sources.js";

export interface DbModule {
  /** Absolute and without extension. */
  module: string;
  /** What to write, by path, when the project has no such module. */
  files: Record<string, string>;
  /** The packages that those files import. */
  packages: string[];
}

interface Adapter {
  name: string;
  providers: Provider[];
  className: string;
  /** Its name in Prisma 6, where that differs. */
  formerName?: string;
  argument: string;
  /** What takes its place on Prisma 7: an export of `lib/database/<database>`. */
  own?: { database: Database; name: string; call: string };
}

/** For each database, the first is the one to add to a project that has none. */
const ADAPTERS: Adapter[] = [
  {
    name: "@prisma/adapter-libsql",
    providers: ["sqlite"],
    className: "PrismaLibSql",
    formerName: "PrismaLibSQL",
    // Without this mode, reading an integer above 2^53 throws.
    argument: '{ url, intMode: "bigint" }',
    own: { database: "sqlite", name: "SqliteAdapter", call: "new SqliteAdapter({ url })" },
  },
  {
    name: "@prisma/adapter-better-sqlite3",
    providers: ["sqlite"],
    className: "PrismaBetterSqlite3",
    formerName: "PrismaBetterSQLite3",
    argument: "{ url }",
  },
  {
    name: "@prisma/adapter-pg",
    providers: ["postgresql", "cockroachdb"],
    className: "PrismaPg",
    argument: "{ connectionString: url }",
    own: {
      database: "postgresql",
      name: "postgresqlAdapter",
      call: "postgresqlAdapter(process.env)",
    },
  },
  {
    name: "@prisma/adapter-neon",
    providers: ["postgresql"],
    className: "PrismaNeon",
    argument: "{ connectionString: url }",
  },
  {
    name: "@prisma/adapter-mariadb",
    providers: ["mysql"],
    className: "PrismaMariaDb",
    argument: "url",
    own: { database: "mysql", name: "mysqlAdapter", call: "mysqlAdapter(process.env)" },
  },
  {
    name: "@prisma/adapter-mssql",
    providers: ["sqlserver"],
    className: "PrismaMssql",
    argument: "url",
  },
];

const READ_URL = `
const url = process.env.DATABASE_URL;
if (!url) throw new Error("DATABASE_URL is not set.");
`;

const MAKES_CLIENT = /\bnew\s+(\w+\.)?PrismaClient\b/;
const CLIENT_VARIABLE =
  /\b(?:const|let|var)\s+([\w$]+)\b(?:(?!\b(?:const|let|var)\b)[^;{}])*?\bnew\s+PrismaClient\b/;
const COMMONJS_EXPORT = /\bexports\.prisma\s*=|\bmodule\.exports\s*=\s*\{[^}]*\bprisma\b/;
/** Such a module will import the routes, so the routes cannot import it. */
export const MAKES_APP = /\bexpress\(\s*\)/;

/** The project's module that exports `prisma`, or else a new one. */
export function chooseDbModule(sources: Source[], layout: Layout, schema: DataModel): DbModule {
  const usable = sources.filter(({ text }) => !MAKES_APP.test(text));
  const makers = usable.filter(({ text }) => MAKES_CLIENT.test(text));
  const found = [...makers, ...usable].find(
    ({ text }) => exportsName(text, "prisma") || COMMONJS_EXPORT.test(text),
  );
  if (found) return { module: found.module, files: {}, packages: [] };

  const module = freeModule(folderOf(layout.modules), "db", "prisma-client");
  // A client under another name is passed on, since a second one would have a pool of its own.
  for (const maker of makers) {
    const name = clientExport(maker.text);
    if (name === undefined) continue;
    const from = literal(importPath(module, maker.module, layout));
    const text = `export { ${name} as prisma } from ${from};\n`;
    return { module, files: { [`${module}.ts`]: text }, packages: [] };
  }
  return newClient(module, layout, schema);
}

function exportsName(text: string, name: string): boolean {
  return exportedNames(text).some((exported) => exported.name === name);
}

function clientExport(text: string): string | undefined {
  const variable = CLIENT_VARIABLE.exec(text)?.[1];
  if (variable !== undefined && exportsName(text, variable)) return variable;
  const exported = /^export\s+default\s+([\w$]+)/m.exec(text)?.[1];
  const isClient = exported !== undefined && [variable, "new", "prisma"].includes(exported);
  return isClient ? "default" : undefined;
}

function freeModule(folder: string, usual: string, otherwise: string): string {
  const isTaken = (name: string): boolean =>
    ["", ".ts", ".tsx", ".js"].some((extension) => existsSync(`${folder}/${name}${extension}`));
  return `${folder}/${isTaken(usual) ? freeName(otherwise, isTaken) : usual}`;
}

/** The module that makes a client, for a project that has none. */
export function newClient(
  module: string,
  layout: Layout,
  { client, provider }: DataModel,
): DbModule {
  const from = client.kind === "file" ? importPath(module, client.path, layout) : client.name;
  const importClient = `import { PrismaClient } from ${literal(from)};`;
  const declared = declaredPackages(layout.root);
  const isPrisma7 = (majorVersion(layout.root, "@prisma/client") ?? 7) >= 7;
  const fitting = ADAPTERS.filter(({ providers }) => providers.includes(provider));
  // Before Prisma 7 the client has an engine of its own, and an adapter is a choice.
  const adapter =
    fitting.find(({ name }) => declared.has(name)) ?? (isPrisma7 ? fitting[0] : undefined);
  if (!adapter) {
    const text = `${importClient}\n\nexport const prisma = new PrismaClient();\n`;
    return { module, files: { [`${module}.ts`]: text }, packages: [] };
  }

  const clientText = (name: string, source: string, call: string): string =>
    `${declared.has("dotenv") ? 'import "dotenv/config";\n' : ""}import { ${name} } from ${literal(source)};
${importClient}
${/\burl\b/.test(call) ? READ_URL : ""}
export const prisma = new PrismaClient({ adapter: ${call} });
`;
  const helper = (name: string): string =>
    importPath(module, `${layout.output}/lib/database/${name}`, layout);
  const { own } = adapter;
  if (isPrisma7 && own) {
    const text = clientText(own.name, helper(own.database), own.call);
    return {
      module,
      files: { [`${module}.ts`]: text },
      packages: [...DATABASES[own.database].packages],
    };
  }
  const className = (isPrisma7 ? undefined : adapter.formerName) ?? adapter.className;
  const text = clientText(className, adapter.name, `new ${className}(${adapter.argument})`);
  return { module, files: { [`${module}.ts`]: text }, packages: [adapter.name] };
}
