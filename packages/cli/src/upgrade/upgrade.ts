import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import type { Host } from "@create-routes/core";
import { folderOf, memoryHost, SchemaCache } from "@create-routes/core";
import cli from "../../package.json" with { type: "json" };
import type { Generated } from "../commands/generate.js";
import { generate } from "../commands/generate.js";
import { loadProject } from "../commands/load-project.js";
import { applyPlan, refuseObstacles } from "../disk/apply-plan.js";
import { diskHost } from "../disk/disk-host.js";
import { packageManager } from "../disk/packages.js";
import { allChanges } from "../disk/plan.js";
import { readPackageJson } from "../init/add-generator.js";
import { formatNotice } from "../report/failure.js";
import { describeRun, packageWarnings } from "../report/generated.js";
import { FROM_NEWER, planBuild } from "./build.js";
import type { FilePlan } from "./file-plan.js";
import { planFiles } from "./file-plan.js";
import { givenFiles, ownText } from "./given-files.js";
import { readModules, specifiersIn } from "./imports.js";
import { hasInstall, install, lockfilesOf } from "./install.js";
import { planPackages } from "./package-plan.js";
import { compareVersions, earlierReleases } from "./releases.js";
import { describeFiles } from "./report.js";
import { snapshot } from "./snapshot.js";

export interface UpgradeFlags {
  install: boolean;
  force?: boolean;
}

/** All that an upgrade would do. */
interface Upgrade {
  /** By path from the root. A file without content is removed. */
  writes: Map<string, string | Buffer | undefined>;
  generated: Generated;
  /** For the user to read: what is done, what to do next, and what to beware of. */
  lines: string[];
  steps: string[];
  notes: string[];
  isOwnBuild: boolean;
}

/** Moves a project to the running build: all the way or, when a step fails, not at all. */
export async function upgrade(root: string, flags: UpgradeFlags): Promise<void> {
  const { writes, generated, lines, steps, notes, isOwnBuild } = await planUpgrade(root);
  const changes = allChanges(generated.plan);
  refuseObstacles(changes, flags.force ?? false);

  const paths = [...writes.keys(), ...changes.map(({ path }) => path)];
  const restore = snapshot([...paths.map((path) => `${root}/${path}`), ...lockfilesOf(root)]);
  // Even when package.json stays: an earlier run may have been cut off, or had --no-install.
  const installs = flags.install && hasInstall(root) && (!isOwnBuild || writes.has("package.json"));
  try {
    applyPlan(generated.plan, flags.force ?? false);
    for (const [path, content] of writes) write(`${root}/${path}`, content);
    if (installs) await install(root);
  } catch (error) {
    restore();
    throw error;
  }

  if (paths.length > 0) console.log(`Upgraded to create-routes ${cli.version}.`);
  else console.log(`The project is on this build of create-routes ${cli.version} already.`);
  if (paths.length === 0 && isOwnBuild) console.log(`Looking for a later release? ${FROM_NEWER}`);
  console.log([describeRun(generated), ...lines].join("\n"));
  if (!installs && writes.has("package.json")) {
    steps.unshift(`Run \`${packageManager(root)} install\`, before any other script.`);
  }
  if (steps.length > 0) console.log(["\nNext:", ...steps].join("\n  "));
  const warnings = [generated.warnings, ...packageWarnings(root, generated), ...notes];
  for (const warning of warnings.filter(Boolean)) console.error(`\n${warning}`);
}

async function planUpgrade(root: string): Promise<Upgrade> {
  readPackageJson(root);
  const build = await planBuild(root);
  const caches = { schema: new SchemaCache() };
  const { layout, table } = loadProject(root, { caches });
  const releases = earlierReleases();

  const given = givenFiles(layout, table.schema, releases);
  const own = readModules(root, layout.output);
  for (const files of [given.current, ...given.former.map(({ files }) => files)]) {
    for (const path of files.keys()) {
      const text = ownText(root, path);
      if (text !== undefined) own.set(path, text);
    }
  }
  const files = planFiles(given, own, build.from);

  // What is generated depends on what the new files import.
  const host = hostAfter(root, files.writes);
  const generated = await generate(root, { check: true, host, caches });
  const imported = [...files.writes.values()].flatMap((text) => specifiersIn(text ?? ""));
  const packages = planPackages(root, {
    generator: build.specifier,
    imported: [...generated.packages, ...imported],
    isStarter: given.isStarter,
    releases,
  });

  const writes: Upgrade["writes"] = new Map(files.writes);
  for (const [path, tarball] of build.files) writes.set(path, tarball);
  if (packages.text) writes.set("package.json", packages.text);
  const steps = [];
  if (packages.changesPrisma) steps.push("Run `prisma generate`, as Prisma's version changed.");
  if (files.kept.some(({ change }) => change)) {
    steps.push(
      `Make the changes shown above, then run \`${packageManager(root)} run routes upgrade\`. The app also runs without them.`,
    );
  }
  const notes = releases
    .filter(({ version }) => compareVersions(version, build.from ?? "0") >= 0)
    .filter(() => writes.size > 0)
    .flatMap((release) => release.notes)
    .filter(({ providers }) => providers.includes(table.schema.provider))
    .map(({ text }) => formatNotice("warning", text));
  const lines = [...packages.lines, ...describeFiles(files, own)];
  return { writes, generated, lines, steps, notes, isOwnBuild: build.isOwn };
}

/** The disk as it will be once these files are written. */
function hostAfter(root: string, writes: FilePlan["writes"]): Host {
  const paths = [...writes].map(([path, text]) => [`${root}/${path}`, text ?? ""] as const);
  const written = memoryHost(Object.fromEntries(paths));
  return {
    readFile: (path) => written.readFile(path) ?? diskHost.readFile(path),
    readDirectory(path) {
      const entries = [...diskHost.readDirectory(path), ...written.readDirectory(path)];
      return [...new Map(entries.map((entry) => [entry.name, entry])).values()];
    },
  };
}

/** A text keeps the line endings of the file that it replaces. */
function write(path: string, content: string | Buffer | undefined): void {
  if (content === undefined) return rmSync(path, { force: true });
  const hasCrlf = typeof content === "string" && diskHost.readFile(path)?.includes("\r\n");
  mkdirSync(folderOf(path), { recursive: true });
  writeFileSync(path, hasCrlf ? content.replaceAll("\n", "\r\n") : content);
}
