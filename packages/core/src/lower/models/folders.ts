import type { Model } from "../../schema/data-model.js";
import { groupBy } from "../../source/group-by.js";
import { startOf } from "../../source/span.js";
import { freeName, kebabCase } from "../../source/words.js";
import type { BaseContext } from "../../table/context.js";

/** Folders of the output and of the user's modules that other features own, or Windows forbids. */
const RESERVED_FOLDERS =
  /^(lib|prisma|config|auth|uploads|docs|custom|endpoints|node-modules|con|prn|aux|nul|com\d|lpt\d)$/;
/** The first line of a model's interceptors, as the stub has it. */
const OWNER = /Your code around the (\S+) routes/;

function usualFolder(model: Model): string {
  const name = kebabCase(model.name);
  return RESERVED_FOLDERS.test(name) ? `${name}-model` : name;
}

/**
 * A folder for each model. Namesakes such as `UserAccount` and `user_account` are numbered. Each
 * keeps the folder whose interceptors name it, so that these never pass to another model.
 */
export function folderNames(context: BaseContext): Map<Model, string> {
  const { schema, host, layout, findings } = context;
  const fileOf = (folder: string): string =>
    `${layout.modules}/${folder}/${folder}.interceptors.ts`;
  const byName = [...schema.models].sort((a, b) => (a.name < b.name ? -1 : 1));
  const groups = groupBy(byName, usualFolder);
  const folders = new Map<Model, string>();

  const existing = host.readDirectory(layout.modules).map(({ name }) => name);
  for (const folder of existing.sort()) {
    const stem = folder.replace(/-\d+$/, "");
    const claimants = [...new Set([folder, stem])].flatMap((name) => groups.get(name) ?? []);
    if (claimants.length < (stem === folder ? 2 : 1)) continue;
    const owner = OWNER.exec(host.readFile(fileOf(folder)) ?? "")?.[1];
    const model = claimants.find(({ name }) => name === owner);
    if (model && !folders.has(model)) folders.set(model, folder);
  }

  const taken = new Set(folders.values());
  for (const [usual, namesakes] of groups) {
    for (const model of namesakes.filter((other) => !folders.has(other))) {
      const isTaken = (name: string): boolean =>
        taken.has(name) || (name !== usual && groups.has(name));
      const folder = freeName(usual, isTaken, "-");
      taken.add(folder);
      folders.set(model, folder);
      if (namesakes.length === 1 || host.readFile(fileOf(folder)) === undefined) continue;
      const names = namesakes.map(({ name }) => name).join(" or ");
      const message = `These interceptors could be those of ${names}, whose names give one folder.`;
      findings.error("unknown-interceptor", startOf(fileOf(folder)), message, {
        hint: 'Start the file with "// Your code around the <Model> routes.", naming its model, or delete it.',
      });
    }
  }
  return folders;
}
