import { hooksModule } from "../../lower/models/hooks.js";
import { exportedNames, opaqueExports } from "../../project/exported-names.js";
import type { Layout } from "../../project/layout.js";
import type { Findings } from "../../source/findings.js";
import type { Host } from "../../source/host.js";
import { startOf } from "../../source/span.js";
import { nearest } from "../../source/suggest.js";
import type { ModelApi } from "../../table/model-api.js";
import { HOOKS } from "../../table/model-api.js";
import type { RouteTable } from "../../table/route.js";
import { reportUnknown } from "./unknown-export.js";

/** The names that other frameworks, and our interceptors, have for the same moments. */
const LIKE_A_HOOK =
  /^(before|after|on|pre|post)_?(creat|updat|delet|sav|insert|remov|destroy|find)/i;
const LIKE_A_HOOKS_FILE = /(^|[.-])hooks?\.[cm]?[jt]s$/;

/** Warns of the hooks in a folder of the user's modules that would never run. */
export function checkHooks(
  folder: string,
  table: RouteTable,
  layout: Layout,
  host: Host,
  findings: Findings,
): void {
  const file = `${hooksModule(folder, layout)}.ts`;
  const api = table.models.find(({ name }) => name === folder);
  const text = host.readFile(file);
  const never = (path: string, why: string, hint: string): void =>
    findings.warn("unknown-interceptor", startOf(path), `${why}, so these hooks never run.`, {
      hint,
    });

  checkInterceptorsFile(folder, api, layout, host, findings);
  if (text === undefined) {
    const here = `${layout.modules}/${folder}`;
    for (const { name } of host.readDirectory(here)) {
      const path = `${here}/${name}`;
      if (!LIKE_A_HOOKS_FILE.test(name) || !hasHooks(host.readFile(path))) continue;
      const named = table.models.find((model) => name === `${model.name}.hooks.ts`);
      // A module of that name may hand these on.
      if (named?.hooks.size) continue;
      if (api) never(path, "The file has another name", `Call it ${folder}.hooks.ts.`);
      else if (named)
        never(path, "The file is in another folder", `Move it to ${named.name}/${name}.`);
    }
    return;
  }
  if (!api) {
    if (!hasHooks(text)) return;
    const meant = nearest(
      folder,
      table.models.map(({ name }) => name),
    );
    const move = meant === undefined ? "" : `, or move its code to ${meant}/${meant}.hooks.ts`;
    return never(file, `No model is called "${folder}"`, `Delete the file${move}.`);
  }
  if (!api.service.updateOne && api.hooks.size > 0) {
    return never(file, `${api.model.name} cannot be written`, "Delete the file.");
  }
  reportUnknown(file, exportedNames(text), HOOKS, findings, {
    isMeant: (name) => LIKE_A_HOOK.test(name),
    what: "a hook",
    hint: `The hooks are ${HOOKS.join(", ")}.`,
  });
  for (const { start, end } of opaqueExports(text)) {
    const message = "This export does not show its names, so a hook in it never runs.";
    findings.warn("unknown-interceptor", { file, start, end }, message, {
      hint: 'Export each hook by name, as in: export { created } from "./stock.js".',
    });
  }
}

/** A model's one stub is the first place where people try a hook. */
function checkInterceptorsFile(
  folder: string,
  api: ModelApi | undefined,
  { modules }: Layout,
  host: Host,
  findings: Findings,
): void {
  const file = `${modules}/${folder}/${folder}.interceptors.ts`;
  for (const { name, start } of api ? exportedNames(host.readFile(file) ?? "") : []) {
    if (!HOOKS.some((hook) => hook === name && !api?.hooks.has(hook))) continue;
    const message = `"${name}" is the name of a hook, which never runs from this file.`;
    findings.warn("unknown-interceptor", { file, start, end: start + name.length }, message, {
      hint: `Move it to ${folder}.hooks.ts.`,
    });
  }
}

function hasHooks(text = ""): boolean {
  return exportedNames(text).some(({ name }) => HOOKS.some((hook) => hook === name));
}
