import { copyFileSync, mkdirSync, renameSync, rmdirSync, rmSync, writeFileSync } from "node:fs";
import { folderOf } from "@create-routes/core";
import { UserError } from "../user-error.js";
import { diskHost } from "./disk-host.js";
import { formatManifest, MANIFEST_NAME } from "./manifest.js";
import type { Change, Plan } from "./plan.js";
import { allChanges } from "./plan.js";

const SCRATCH = /^\.routes-(\d+)\.tmp$/;

/** Files that stop a run, by path from the root. */
export class ObstacleError extends UserError {
  constructor(
    readonly paths: string[],
    lead: string,
    hint: string,
  ) {
    super([lead, ...paths].join("\n  "), hint);
  }
}

/** Writes all of a plan or, when a file is in the way, none of it. */
export function applyPlan(plan: Plan, force: boolean): void {
  refuseObstacles(allChanges(plan), force);
  const { root, output } = plan;
  const scratch = `${root}/${output}/.routes-${process.pid}.tmp`;
  const write = (path: string, text: string): void => writeWhole(`${root}/${path}`, text, scratch);

  removeDeadScratch(`${root}/${output}`);
  if (allChanges(plan).length === 0) return;
  // Before the manifest changes, since until then it still owns them.
  for (const { path } of plan.removals) remove(root, path);

  mkdirSync(`${root}/${output}`, { recursive: true });
  const { manifest } = plan;
  if (manifest && plan.writes.length > 0) {
    write(`${output}/${MANIFEST_NAME}`, formatManifest(plan.interim));
  }
  for (const { path, after = "" } of [...plan.writes, ...plan.stubs]) write(path, after);
  if (manifest) write(manifest.path, manifest.after ?? "");
}

export function refuseObstacles(changes: readonly Change[], force: boolean): void {
  const pathsOf = (kind: Change["obstacle"]): string[] =>
    changes.filter(({ obstacle }) => obstacle === kind).map(({ path }) => path);
  const foreign = pathsOf("foreign");
  if (foreign.length > 0) {
    throw new ObstacleError(
      foreign,
      "Nothing was written, because something that the manifest does not list is in the way of:",
      "Move or delete it, or set `output` to another folder. Not even --force overwrites your own files.",
    );
  }
  const edited = pathsOf("edited");
  if (edited.length > 0 && !force) {
    throw new ObstacleError(
      edited,
      "Nothing was written, because generated source was edited by hand:",
      "Move your change into the config or an interceptor. `routes gen --check` shows it, and `routes gen --force` discards it.",
    );
  }
}

/** A reader, or the next run, sees the old text or the new and never a part of it. */
function writeWhole(path: string, text: string, scratch: string): void {
  try {
    mkdirSync(folderOf(path), { recursive: true });
    writeFileSync(scratch, text);
    renameSync(scratch, path);
  } catch (error) {
    try {
      // The stubs' folder can be on another device than the output.
      if ((error as NodeJS.ErrnoException).code !== "EXDEV") throw error;
      copyFileSync(scratch, path);
    } finally {
      rmSync(scratch, { force: true });
    }
  }
}

/** Removes a file, and the folders that it leaves empty. */
function remove(root: string, path: string): void {
  rmSync(`${root}/${path}`, { force: true });
  try {
    for (let folder = folderOf(path); folder !== "."; folder = folderOf(folder)) {
      rmdirSync(`${root}/${folder}`);
    }
  } catch {
    // The first folder that still holds something ends the climb.
  }
}

function removeDeadScratch(folder: string): void {
  for (const { name } of diskHost.readDirectory(folder)) {
    const pid = SCRATCH.exec(name)?.[1];
    if (pid !== undefined && !isAnotherProcess(Number(pid)))
      rmSync(`${folder}/${name}`, { force: true });
  }
}

function isAnotherProcess(pid: number): boolean {
  try {
    // Signal 0 only asks whether the process is there.
    return pid !== process.pid && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}
