import type { Entries, Expect } from "../config/expect.js";
import type { Host } from "../source/host.js";
import type { Layout } from "./layout.js";

export function readLayout(
  root: string,
  _top: Entries<"output" | "db">,
  _host: Host,
  _expect: Expect,
): Layout {
  return {
    root,
    output: `${root}/src/generated`,
    modules: `${root}/src/modules`,
    db: `${root}/src/db`,
    moduleSystem: "esm",
    importsJson: true,
  };
}
