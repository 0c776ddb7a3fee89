import { arrangeRoutes } from "./checks/arrange.js";
import { checkAuth } from "./checks/auth.js";
import { checkDocsPage } from "./checks/docs-page.js";
import { checkGuards } from "./checks/index.js";
import { checkInterceptors } from "./checks/names/interceptors.js";
import { settleWarnings } from "./checks/severity.js";
import type { Entries } from "./config/expect.js";
import { Expect } from "./config/expect.js";
import type { Config, ConfigCache } from "./config/read-config.js";
import { readConfig } from "./config/read-config.js";
import { authRoutes, presumeUser, readAuth } from "./lower/auth/index.js";
import { customRoutes, nestedFolderRoutes, uploadRoutes } from "./lower/custom/index.js";
import { endpointRoutes } from "./lower/endpoints/index.js";
import { lowerModels } from "./lower/lower-models.js";
import { reserveForAdmins } from "./lower/models/caller-fields.js";
import { warnOfIdleOptions } from "./lower/options/idle-options.js";
import { docsAccess, readHttpSettings } from "./lower/options/index.js";
import { readSettings } from "./lower/options/top-level.js";
import { activeRule, adminRule } from "./policy/index.js";
import type { Layout } from "./project/layout.js";
import { checkClientFolder, readLayout } from "./project/read-layout.js";
import type { DataModel } from "./schema/data-model.js";
import type { SchemaCache } from "./schema/load-schema.js";
import { loadSchema } from "./schema/load-schema.js";
import type { DiagnosticCode } from "./source/diagnostic.js";
import { Findings } from "./source/findings.js";
import type { Host } from "./source/host.js";
import type { BaseContext, Context } from "./table/context.js";
import { ROUTE_OPTIONS } from "./table/options.js";
import type { RouteTable } from "./table/route.js";

const TOP_LEVEL_KEYS = [
  "schema",
  "output",
  "db",
  "prefix",
  "embedded",
  "query",
  "denyAs",
  "strict",
  "auth",
  "defaults",
  "limits",
  "rateLimit",
  "uploads",
  "docs",
  "models",
  "resources",
  "endpoints",
  "routes",
] as const;

/** Stands in for a schema that cannot be read, so that the endpoints still can be. */
const NO_SCHEMA: DataModel = {
  provider: "postgresql",
  emulatesRelations: false,
  client: { kind: "package", name: "@prisma/client" },
  models: [],
  enums: [],
  composites: [],
};

const NEEDS_NO_SCHEMA = new Set<DiagnosticCode>([
  "unknown-option",
  "unknown-sub",
  "sub-cycle",
  "sub-chain",
  "bad-merge",
  "merge-missing-method",
  "bad-scheme",
  "duplicate-path-param",
  "unknown-param",
  "unknown-param-version",
  "unknown-limit",
]);

export type TopLevel = Entries<(typeof TOP_LEVEL_KEYS)[number]>;

export interface Analysis {
  layout: Layout;
  config: Config;
  findings: Findings;
  /** Absent when there is no usable schema. With errors it is partial, and must not be emitted. */
  table?: RouteTable;
  /** What the table was built with, for an editor to read more text in the same way. */
  context?: Context;
}

/** What a long-running caller keeps between analyses, so that unchanged files are parsed once. */
export interface Caches {
  schema?: SchemaCache;
  config?: ConfigCache;
}

/** Reads the project at `root`. It never throws on bad input, writes nothing and runs no user code. */
export function analyse(root: string, host: Host, caches: Caches = {}): Analysis {
  const findings = new Findings();
  const expect = new Expect(findings);
  const config = readConfig(root, host, findings, caches.config);
  const top = expect.entries(config.value, TOP_LEVEL_KEYS, "the config");
  const layout = readLayout(root, top, host, expect);
  const settings = readSettings(top, expect);
  const isStrict = expect.boolean(top.strict?.value) ?? false;
  const location = { root, configured: expect.string(top.schema?.value) };
  const schema = loadSchema(location, host, findings, caches.schema);
  let table: RouteTable | undefined;
  let context: Context | undefined;
  const base = { host, layout, config, settings, findings, expect };
  if (schema) {
    checkClientFolder(layout, schema, top, findings);
    context = readContext(top, { ...base, schema });
    table = buildTable(top, context);
    checkInterceptors(table, layout, host, findings);
    checkGuards(table, context, caches.config);
  } else if (top.endpoints) {
    const known = new Set(findings.diagnostics);
    endpointRoutes(top.endpoints.value, [], readContext(top, { ...base, schema: NO_SCHEMA }));
    findings.retain((found) => known.has(found) || NEEDS_NO_SCHEMA.has(found.code));
  }
  // What else is wrong with broken text mostly follows from the one mistake.
  if (config.isBroken) {
    findings.retain(({ code, span }) => code === "syntax" || !config.files.includes(span.file));
  }
  settleWarnings(findings, { host, config, isStrict });
  return { layout, config, findings, table, context };
}

function readContext(top: TopLevel, base: BaseContext): Context {
  const auth = readAuth(top.auth?.value, base);
  return {
    ...base,
    auth,
    presumedUser: top.auth && !auth ? presumeUser(top.auth.value, base) : undefined,
    hasAuthSection: top.auth !== undefined,
    http: readHttpSettings(top, base),
    defaults: base.expect.entries(top.defaults?.value, ROUTE_OPTIONS, "defaults"),
  };
}

function buildTable(top: TopLevel, context: Context): RouteTable {
  const { models, routes: modelRoutes, withheld } = lowerModels(top, context);
  const others = [
    ...customRoutes(top.routes?.value, context),
    ...authRoutes(context),
    ...uploadRoutes(context),
  ];
  // Last, because `Links` may name a route of any kind.
  const endpoints = endpointRoutes(top.endpoints?.value, [...others, ...modelRoutes], context);
  const { schema, settings, http, auth } = context;
  const routes = [...others, ...endpoints, ...modelRoutes];
  const arranged = arrangeRoutes([...routes, ...nestedFolderRoutes(routes)], withheld, context);
  const rules = {
    admin: adminRule(context),
    active: activeRule(context),
    docsAccess: docsAccess(context),
  };
  const table = { schema, settings, http, auth, models, ...rules, ...arranged };
  reserveForAdmins(table);
  checkAuth(table, context);
  checkDocsPage(table, context.findings);
  // After an error, the route that would use an option may be the one that is missing.
  if (!context.findings.hasErrors) warnOfIdleOptions(context.findings);
  return table;
}
