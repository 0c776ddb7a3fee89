import { OPERATIONS } from "../models/model-api.js";
import { exportedNames } from "../project/exported-names.js";
import type { Layout } from "../project/layout.js";
import type { RouteTable } from "../routes/route.js";
import { allRoutes } from "../routes/route.js";
import { upperFirst } from "../routes/words.js";
import type { Findings } from "../source/findings.js";
import { unknownName } from "../source/findings.js";
import type { Host } from "../source/host.js";
import { startOf } from "../source/span.js";
import { nearest } from "../source/suggest.js";

const MODEL_OPERATIONS = OPERATIONS.map(upperFirst);
const LIKE_AN_INTERCEPTOR = /^(before|after)[A-Z_]|^on[A-Z_]\w*Err/;

/** Warns of interceptors that would never run: misspelt ones, and those of a model that is gone. */
export function checkInterceptors(
  table: RouteTable,
  layout: Layout,
  host: Host,
  findings: Findings,
): void {
  const folders = host.readDirectory(layout.modules).filter((entry) => entry.isDirectory);
  if (folders.length === 0) return;
  const modules = operationsByModule(table);
  for (const { name } of folders) {
    const file = `${layout.modules}/${name}/${name}.interceptors.ts`;
    const text = host.readFile(file);
    if (text === undefined) continue;
    const operations = modules.get(name);
    if (operations) {
      checkExports(file, text, operations, findings);
      continue;
    }
    const meant = nearest(name, modules.keys());
    const move =
      meant === undefined ? "" : `, or move its code to ${meant}/${meant}.interceptors.ts`;
    findings.warn(
      "unknown-interceptor",
      startOf(file),
      `No model or route is called "${name}", so these interceptors never run.`,
      { hint: `Delete the file${move}.` },
    );
  }
}

function operationsByModule(table: RouteTable): Map<string, Set<string>> {
  // A model keeps all of its names while it, or one of its operations, is disabled.
  const modules = new Map(table.models.map(({ name }) => [name, new Set(MODEL_OPERATIONS)]));
  for (const { interceptors } of allRoutes(table)) {
    if (!interceptors) continue;
    const { module, operation } = interceptors;
    const known = modules.get(module) ?? new Set();
    modules.set(module, known.add(operation));
  }
  return modules;
}

function checkExports(
  file: string,
  text: string,
  operations: Set<string>,
  findings: Findings,
): void {
  const exported = exportedNames(text);
  if (exported.length === 0) return;
  const valid = [...operations].flatMap((name) => [
    `before${name}`,
    `after${name}`,
    `on${name}Error`,
  ]);
  // A fix must not give the module a second export of one name.
  const free = valid.filter((name) => !exported.some((other) => other.name === name));
  for (const { name, start, isShorthand } of exported) {
    if (valid.includes(name)) continue;
    // The module may also export code of its own, such as `afterwards` or `onlyOwners`.
    const isNear = Math.abs((nearest(name, valid)?.length ?? Infinity) - name.length) <= 2;
    if (!isNear && !LIKE_AN_INTERCEPTOR.test(name)) continue;
    const diagnostic = unknownName({
      name,
      span: { file, start, end: start + name.length },
      among: free.map((choice) => ({ name: choice })),
      code: "unknown-interceptor",
      message: `"${name}" is not the name of an interceptor, so it never runs.`,
      hint: `The names are before<Op>, after<Op> and on<Op>Error, for ${[...operations].join(", ")}.`,
    });
    for (const edit of isShorthand ? (diagnostic.fixes?.[0]?.edits ?? []) : []) {
      edit.text = `${name} as ${edit.text}`;
    }
    findings.report({ severity: "warning", ...diagnostic });
  }
}
