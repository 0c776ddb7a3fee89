import { exportedNames } from "../../project/exported-names.js";
import type { Layout } from "../../project/layout.js";
import type { BaseContext } from "../../table/context.js";
import type { HookName } from "../../table/model-api.js";
import { HOOKS } from "../../table/model-api.js";

/** The user's module of hooks for the model in a folder, without extension. */
export function hooksModule(folder: string, { modules }: Layout): string {
  return `${modules}/${folder}/${folder}.hooks`;
}

export function readHooks(folder: string, { host, layout }: BaseContext): Set<HookName> {
  const text = host.readFile(`${hooksModule(folder, layout)}.ts`);
  const exported = text ? exportedNames(text) : [];
  return new Set(HOOKS.filter((hook) => exported.some(({ name }) => name === hook)));
}
