import type { Output } from "../../print/output.js";
import type { Export } from "../../print/source-file.js";

/** The user's module of interceptors, as a namespace. `path` is absolute, without extension. */
export function interceptorsModule(module: string, output: Output): Export & { path: string } {
  const path = `${output.layout.modules}/${module}/${module}.interceptors`;
  return { from: { file: path }, name: "interceptors", as: "namespace", path };
}
