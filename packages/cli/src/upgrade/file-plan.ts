import { exportedNames } from "@create-routes/core";
import type { Files } from "../scaffold/layers.js";
import type { GivenFiles } from "./given-files.js";
import { importsFile } from "./imports.js";
import { progressOf } from "./likeness.js";
import { compareVersions } from "./releases.js";

/** A file that stays as it is, although create-routes would now write another. */
export interface KeptFile {
  path: string;
  /** Completes "Kept <path>, because". */
  reason: string;
  /** Its text, and the starter's before and after. Absent when the starter no longer has it. */
  change?: { own: string; before: string; after: string };
}

export interface FilePlan {
  /** The new text by path. A file without one is removed. */
  writes: Map<string, string | undefined>;
  kept: KeptFile[];
}

/**
 * Decides on each file that a project was given. `own` holds those of them that it still has,
 * and all its other modules. `from` is its version, where that is known.
 */
export function planFiles({ current, former }: GivenFiles, own: Files, from?: string): FilePlan {
  const plan: FilePlan = { writes: new Map(), kept: [] };
  const edited = new Set<string>();
  const isAhead = (version: string): boolean => !from || compareVersions(version, from) >= 0;
  const paths = new Set(
    [current, ...former.map(({ files }) => files)].flatMap((f) => [...f.keys()]),
  );

  for (const path of [...paths].sort()) {
    const [text, after] = [own.get(path), current.get(path)];
    const editions = former.flatMap(({ version, files }) => {
      const before = files.get(path);
      return before === undefined ? [] : [{ version, before }];
    });
    if (text === after) continue;
    if (text === undefined) {
      // One that the project's release had was deleted on purpose.
      const since = former.filter(({ version }) => isAhead(version)).at(-1);
      if (since && !since.files.has(path)) plan.writes.set(path, after);
    } else if (editions.some(({ before }) => before === text)) plan.writes.set(path, after);
    else {
      edited.add(path);
      const reason = "you edited it";
      if (after === undefined) {
        plan.kept.push({ path, reason });
        continue;
      }
      const [nearest] = editions
        .map((edition) => ({ ...edition, ...progressOf(text, edition.before, after) }))
        .sort((a, b) => a.made - b.made || b.left - a.left);
      if (!nearest) continue;
      // After an earlier upgrade, the user may have made the change in words of their own.
      const { before, version, made, left } = nearest;
      if (left > (isAhead(version) ? 0 : made)) {
        plan.kept.push({ path, reason, change: { own: text, before, after } });
      }
    }
  }

  // Each file that stays can be a reason for another to stay.
  for (let isSettled = false; !isSettled;) {
    isSettled = true;
    for (const [path, after] of plan.writes) {
      const reason = reasonToKeep(path, { own, edited, writes: plan.writes });
      if (reason === undefined) continue;
      const text = own.get(path) ?? "";
      const change = after === undefined ? undefined : { own: text, before: text, after };
      plan.writes.delete(path);
      plan.kept.push({ path, reason, change });
      isSettled = false;
    }
  }
  return plan;
}

interface State {
  own: Files;
  edited: ReadonlySet<string>;
  writes: FilePlan["writes"];
}

/** Why writing a file would break the app, or drop an edit of the user's. */
function reasonToKeep(path: string, { own, edited, writes }: State): string | undefined {
  const [before = "", after] = [own.get(path), writes.get(path)];
  const staying = [...own].filter(([other]) => !writes.has(other));
  const importers = staying.filter(([other, text]) => importsFile(other, text, path));
  if (after === undefined) return importers[0] && `${importers[0][0]} imports it`;

  const exported = exportedNames(after).map(({ name }) => name);
  for (const { name } of exportedNames(before)) {
    const user = !exported.includes(name) && importers.find(([, text]) => mentions(text, name));
    if (user) return `${user[0]} uses its \`${name}\`, which the new one lacks`;
  }
  for (const [other, text] of staying) {
    if (importsFile(path, after, other)) {
      const lacking = namesTaken(path, after, other).find(
        (name) => !mentions(text, name) && !namesTaken(path, before, other).includes(name),
      );
      if (lacking) return `the new one needs \`${lacking}\` from ${other}`;
    } else if (edited.has(other) && importsFile(path, before, other)) {
      return `the new one would no longer use ${other}, which you edited`;
    }
  }
  return undefined;
}

function mentions(text: string, name: string): boolean {
  return text.split(/[^\w$]+/).includes(name);
}

/** The names that a module imports from another, and the properties that it reads of them. */
function namesTaken(path: string, text: string, other: string): string[] {
  const names = [...text.matchAll(/^import \{([^}]*)\} from .*/gm)]
    .filter(([statement]) => importsFile(path, statement, other))
    .flatMap(([, list = ""]) => list.match(/\w+/g) ?? []);
  const properties = [...text.matchAll(/(?<![\w./])(\w+)\.(\w+)/g)]
    .filter(([, object = ""]) => names.includes(object))
    .map(([, , property = ""]) => property);
  return [...names, ...properties];
}
