import { exportedNames } from "../../project/exported-names.js";
import type { Layout } from "../../project/layout.js";
import type { Findings } from "../../source/findings.js";
import type { Host } from "../../source/host.js";
import { startOf } from "../../source/span.js";
import { nearest } from "../../source/suggest.js";
import { upperFirst } from "../../source/words.js";
import { OPERATIONS } from "../../table/model-api.js";
import type { RouteTable } from "../../table/route.js";
import { allRoutes } from "../../table/route.js";
import { checkHooks } from "./hooks.js";
import { reportUnknown } from "./unknown-export.js";
import { AUTH_OPERATIONS } from "../../table/auth.js";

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
    checkHooks(name, table, layout, host, findings);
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
  if (table.auth?.login) modules.set("auth", new Set(AUTH_OPERATIONS.map(upperFirst)));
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
  // The module may also export code of its own, such as `afterwards` or `onlyOwners`.
  reportUnknown(file, exported, valid, findings, {
    isMeant: (name) => LIKE_AN_INTERCEPTOR.test(name),
    what: "an interceptor",
    hint: `The names are before<Op>, after<Op> and on<Op>Error, for ${[...operations].join(", ")}.`,
  });
}
