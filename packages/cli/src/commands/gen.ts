import { ConfigCache, SchemaCache } from "@create-routes/core";
import { ObstacleError } from "../disk/apply-plan.js";
import { InputWatcher } from "../disk/input-watcher.js";
import { installPackages, isKnownPackage, missingPackages } from "../disk/packages.js";
import { allChanges } from "../disk/plan.js";
import { count } from "../report/count.js";
import { formatFailure } from "../report/failure.js";
import { describeRun, OPEN_API_WARNING, packageWarnings } from "../report/generated.js";
import { UserError } from "../user-error.js";
import type { Generated } from "./generate.js";
import { generate } from "./generate.js";

export interface GenFlags {
  check?: boolean;
  watch?: boolean;
  force?: boolean;
  install?: boolean;
}

export async function gen(root: string, flags: GenFlags): Promise<void> {
  if (flags.check) return checkOutput(root);
  if (flags.watch) return watch(root, flags);
  const generated = await generate(root, { force: flags.force });
  console.log(describeRun(generated));
  if (flags.install) await installMissing(root, generated);
  const warnings = [generated.warnings, ...packageWarnings(root, generated)];
  if (!generated.table.auth) warnings.push(OPEN_API_WARNING);
  for (const warning of warnings.filter(Boolean)) console.error(warning);
}

/** Packages that only the user's own code names are theirs to choose a source and version for. */
async function installMissing(root: string, { packages, table }: Generated): Promise<void> {
  const missing = missingPackages(root, packages).filter(isKnownPackage);
  if (missing.length > 0) await installPackages(root, missing, table.schema.provider);
}

async function checkOutput(root: string): Promise<void> {
  const generated = await generate(root, { check: true });
  if (generated.warnings) console.error(generated.warnings);
  const changes = allChanges(generated.plan);
  if (changes.length === 0) return console.log(describeRun(generated));

  const { formatDiff } = await import("../report/diff.js");
  // The manifest's hashes say nothing that the other diffs do not.
  const shown = changes.filter((change) => change !== generated.plan.manifest);
  for (const change of shown.length > 0 ? shown : changes) console.log(formatDiff(change));
  const isEdited = changes.some(({ obstacle }) => obstacle === "edited");
  throw new UserError(
    `The generated source is stale: ${count(shown.length || 1, "file")} would change.`,
    isEdited
      ? "Some of it was edited by hand. `routes gen --force` discards the edits."
      : "Run `routes gen`, and commit the result.",
  );
}

async function watch(root: string, flags: GenFlags): Promise<never> {
  const caches = { schema: new SchemaCache(), config: new ConfigCache() };
  // What the run before had to say. A problem is told when it appears, not on each save.
  let told: string[] = [];
  let hasFailed = false;
  for (let isFirst = true; ; isFirst = false) {
    const host = new InputWatcher();
    let problems: string[];
    try {
      const generated = await generate(root, { force: flags.force, host, caches });
      const hasWritten = allChanges(generated.plan).length > 0;
      if (isFirst || hasFailed || hasWritten) console.log(describeRun(generated));
      if (flags.install) await installMissing(root, generated);
      problems = [generated.warnings, ...packageWarnings(root, generated)];
      if (!generated.table.auth) problems.push(OPEN_API_WARNING);
      hasFailed = false;
    } catch (error) {
      // Clearing the way is a reason to try again.
      if (error instanceof ObstacleError)
        for (const path of error.paths) host.readFile(`${root}/${path}`);
      problems = [formatFailure(error), ...told.filter((text) => text === OPEN_API_WARNING)];
      hasFailed = true;
    }
    for (const text of problems) if (text !== "" && !told.includes(text)) console.error(text);
    told = problems;
    if (isFirst) console.log("Watching for changes. Press Ctrl+C to stop.");
    await host.changed();
  }
}
