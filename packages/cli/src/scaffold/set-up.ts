import { execa } from "execa";
import { findPrismaCli, runPrisma } from "../database/prisma-cli.js";
import { pushDatabase } from "../database/push.js";
import { formatNotice } from "../report/failure.js";
import { UserError } from "../user-error.js";
import { finishByHand } from "./messages.js";
import type { Choices } from "./questions.js";

export async function startGit({ root }: Choices): Promise<void> {
  const git = execa({ cwd: root, reject: false });
  const { stdout } = await git("git", ["rev-parse", "--is-inside-work-tree"]);
  if (stdout === "true") {
    console.log("The folder is inside a git repository already, so none was started.");
  } else if ((await git("git", ["init"])).failed) {
    console.error(formatNotice("warning", "`git init` failed.", "The app works without it."));
  }
}

export async function installPackages(choices: Choices): Promise<void> {
  console.log("\nInstalling packages…");
  const { failed } = await execa("npm", ["install", "--include=dev", "--no-audit", "--no-fund"], {
    cwd: choices.root,
    stdio: ["ignore", "inherit", "inherit"],
    reject: false,
  });
  if (failed) throw new UserError("`npm install` failed.", finishByHand(choices));
}

/** A database server's address is not known yet, so for one only the client is generated. */
export async function prepareDatabase(choices: Choices): Promise<void> {
  const { root, database } = choices;
  // The new app's .env must decide, not a variable that was set for some other project.
  delete process.env.DATABASE_URL;
  try {
    if (database === "sqlite") await pushDatabase(root);
    else await runPrisma(await findPrismaCli(root), ["generate"]);
  } catch (error) {
    throw error instanceof UserError ? new UserError(error.message, finishByHand(choices)) : error;
  }
}
