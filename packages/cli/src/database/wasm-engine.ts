import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import type { SqlMigrationAwareDriverAdapterFactory } from "@prisma/driver-adapter-utils";
import { bindMigrationAwareSqlAdapterFactory } from "@prisma/driver-adapter-utils";
import type { SchemaContainer, SchemaEngine } from "@prisma/schema-engine-wasm";

interface Bindings {
  SchemaEngine: typeof SchemaEngine;
  __wbg_set_wasm(exports: object): void;
}

// Node has this global, but its types come only with the DOM's.
declare const WebAssembly: {
  instantiate(
    bytes: Uint8Array,
    imports: object,
  ): Promise<{ instance: { exports: { __wbindgen_start(): void } } }>;
};

/** The bindings keep views into one instance's memory, so a process can load only one. */
let loading: Promise<Bindings> | undefined;

/** Prisma's schema engine as WebAssembly, which comes from npm and needs no download. */
export async function startWasmEngine(
  files: readonly SchemaContainer[],
  adapter: SqlMigrationAwareDriverAdapterFactory,
): Promise<SchemaEngine> {
  const { SchemaEngine } = await (loading ??= load());
  return SchemaEngine.new(
    { datamodels: files.map(({ path, content }) => [path, content]) },
    () => {},
    bindMigrationAwareSqlAdapterFactory(adapter),
  );
}

/** The package's own entry imports the .wasm file as a module, which only bundlers can do. */
async function load(): Promise<Bindings> {
  const folder = dirname(createRequire(import.meta.url).resolve("@prisma/schema-engine-wasm"));
  const bindings =
    (await import("@prisma/schema-engine-wasm/schema_engine_bg")) as unknown as Bindings;
  const { instance } = await WebAssembly.instantiate(
    readFileSync(join(folder, "schema_engine_bg.wasm")),
    { "./schema_engine_bg.js": withIdleTimers(bindings) },
  );
  // The engine hands the message of a panic to this global.
  Object.assign(globalThis, { PRISMA_WASM_PANIC_REGISTRY: { set_message: console.error } });
  bindings.__wbg_set_wasm(instance.exports);
  instance.exports.__wbindgen_start();
  return bindings;
}

/** The engine never clears its one-minute time limits, which would keep the process alive. */
function withIdleTimers(bindings: Bindings): object {
  const start = (callback: () => void, ms: number): unknown => setTimeout(callback, ms).unref();
  const names = Object.keys(bindings).filter((name) => name.startsWith("__wbg_setTimeout_"));
  return { ...bindings, ...Object.fromEntries(names.map((name) => [name, start])) };
}
