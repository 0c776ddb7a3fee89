import type { Config, Layout, RouteTable } from "@create-routes/core";

export interface Emitted {
  /** Generated files by path from the project's root, with forward slashes and `\n`. */
  files: Map<string, string>;
  /** Files for the user to own, likewise. Each is written only while it is missing. */
  stubs: Map<string, string>;
  /** The packages that the generated files need at run time, sorted. */
  packages: string[];
}

/** Turns a route table without errors into text. It writes nothing. */
export function emit(_table: RouteTable, _layout: Layout, _config: Config): Promise<Emitted> {
  return Promise.resolve({ files: new Map(), stubs: new Map(), packages: [] });
}
