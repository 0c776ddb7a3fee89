import type { Fix, Span } from "../../src/index.js";
import { analyse, expressPath, memoryHost, routesOfKind, SchemaCache } from "../../src/index.js";
import { touches } from "../../src/index.js";

const CONFIG = "/app/routes.config.ts";
const CURSOR = "‸";
const schema = new SchemaCache();

export interface Options {
  provider?: string;
  /** Statements ahead of the config. */
  before?: string;
  /** Further sections. */
  sections?: string;
  files?: Record<string, string>;
}

export function configWith(endpoints: string, { before = "", sections = "" }: Options = {}) {
  return `import { defineRoutes, GNParam, PT, PType, RouteAU, RouteDB } from "create-routes/config";
${before}
export default defineRoutes({ ${sections} endpoints: ${endpoints} });`;
}

/** Analyses a whole config, in which `‸` marks the cursor. */
export function analyseText(marked: string, options: Options = {}) {
  const { provider = "sqlite" } = options;
  const files: Record<string, string> = {
    "/app/prisma/schema.prisma": `generator client {
  provider = "prisma-client"
  output = "../src/generated/prisma"
}
datasource db {
  provider = "${provider}"
}
model Post {
  id Int @id
  email String @unique
  password String
  role String
}`,
    ...options.files,
    [CONFIG]: marked.replace(CURSOR, ""),
  };
  const { findings, table } = analyse("/app", memoryHost(files), { schema });
  const textOf = ({ file, start, end }: Span) => files[file]!.slice(start, end);
  const atCursor = ({ span }: { span: Span }) => touches(span, CONFIG, marked.indexOf(CURSOR));
  const routes = routesOfKind(table!, "endpoint");
  return {
    findings,
    routes,
    textOf,
    paths: routes.map(({ method, segments }) => `${method} ${expressPath(segments)}`).sort(),
    problems: findings.diagnostics.map(({ code, span }) => `${code} ${textOf(span)}`),
    candidates: () => findings.slots.filter(atCursor).flatMap((slot) => slot.candidates()),
    notes: () => findings.notes.filter(atCursor).map((note) => note.text()),
    /** The analysis after these edits. */
    apply({ edits }: Pick<Fix, "edits">) {
      const changed = { ...files };
      for (const { span, text } of edits.toSorted((a, b) => b.span.start - a.span.start)) {
        const old = changed[span.file]!;
        changed[span.file] = old.slice(0, span.start) + text + old.slice(span.end);
      }
      return analyseText(changed[CONFIG]!, { ...options, files: changed });
    },
  };
}

export function analyseTree(endpoints: string, options?: Options) {
  return analyseText(configWith(endpoints, options), options);
}

/** Analyses the `Actions` of a base called User. */
export function analyseActions(actions: string, options?: Options) {
  return analyseTree(`{ User: { Actions: { ${actions} } } }`, options);
}

export const GET = "GET: () => ({ Query: () => 1 })";
