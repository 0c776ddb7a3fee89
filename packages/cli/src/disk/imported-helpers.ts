import type { Host, Layout } from "@create-routes/core";
import { folderOf } from "@create-routes/core";
import { readSources } from "../init/sources.js";

/** The helpers that no route imports. They are there for the project's own modules. */
const HELPER = /([^"'`/\n]+)\/lib\/((?:database|server)\/[\w-]+)(?:\.[jt]s)?["'`]/g;

/** Which of those helpers the project imports, by absolute path. */
export function importedHelpers(layout: Layout, host: Host): string[] {
  const nearby = [folderOf(layout.modules), `${layout.root}/test`].flatMap((folder) =>
    host
      .readDirectory(folder)
      .filter(({ name, isDirectory }) => !isDirectory && /\.[cm]?[jt]s$/.test(name))
      .map(({ name }) => `${folder}/${name}`),
  );
  // Only the likely modules are read through the host, or a watcher would wake at every save.
  const likely = new Set([...nearby, `${layout.db}.ts`]);
  const others = readSources(layout.root).filter(
    ({ path }) => !likely.has(path) && !path.startsWith(`${layout.output}/`),
  );
  return [
    ...[...likely].map((path) => host.readFile(path) ?? ""),
    ...others.map(({ text }) => text),
  ]
    .flatMap((text) => (text.includes("/lib/") ? [...text.matchAll(HELPER)] : []))
    .filter(([, folder]) => layout.output.endsWith(`/${folder?.replace(/^[@#~$]/, "")}`))
    .map(([, , name]) => `${layout.output}/lib/${name}.ts`);
}
