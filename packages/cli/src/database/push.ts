import { existsSync } from "node:fs";
import { diskHost } from "../disk/disk-host.js";
import { UserError } from "../user-error.js";
import type { PrismaCli } from "./prisma-cli.js";
import { findPrismaCli, runPrisma } from "./prisma-cli.js";
import { missingUrl, readPrismaProject } from "./prisma-project.js";
import { rowsDoNotFit, wouldLoseData } from "./refusals.js";

export interface PushOptions {
  acceptDataLoss?: boolean;
}

/** Generates the Prisma client, brings a development database in line, and prints what it did. */
export async function pushDatabase(
  root: string,
  { acceptDataLoss = false }: PushOptions = {},
): Promise<void> {
  const cli = await findPrismaCli(root);
  await generateEnvLoader(root);
  // First, so that the app compiles even when its database cannot be reached.
  await runPrisma(cli, ["generate"]);
  console.log("Generated the Prisma client.");

  const push = cli.engine || cli.major < 7 ? pushWithCli : pushWithoutEngine;
  const changed = await push(cli, acceptDataLoss);
  console.log(`The database ${changed ? "now matches" : "already matches"} the schema.`);
}

/** The starter's prisma.config.ts gets its URL through this generated module. */
async function generateEnvLoader(root: string): Promise<void> {
  const loader = "generated/lib/server/env-file";
  const isImported = diskHost.readFile(`${root}/src/env.ts`)?.includes(`"./${loader}`);
  if (!isImported || existsSync(`${root}/src/${loader}.ts`)) return;
  const { generate } = await import("../commands/generate.js");
  await generate(root);
  console.log("Generated the source, which was missing.");
}

async function pushWithCli(cli: PrismaCli, acceptDataLoss: boolean): Promise<boolean> {
  const args = ["db", "push"];
  if (cli.major < 7) args.push("--skip-generate");
  if (acceptDataLoss) args.push("--accept-data-loss");
  try {
    return !(await runPrisma(cli, args)).includes("already in sync");
  } catch (error) {
    throw error instanceof UserError ? inOurWords(error) : error;
  }
}

/** Prisma's advice names its own flags, one of which empties the database. */
function inOurWords(error: UserError): UserError {
  const { message } = error;
  const points = [...message.matchAll(/^\s*• (.+)/gm)].map(([, point = ""]) => point);
  if (message.includes("changes that cannot be executed")) return rowsDoNotFit(points);
  if (message.includes("Use the --accept-data-loss flag")) return wouldLoseData(points);
  if (message.includes("datasource.url property is required")) return missingUrl();
  if (!/\bP10(00|01|10|13)\b/.test(message)) return error;
  return new UserError(message, "Check DATABASE_URL, and that the database server is running.");
}

async function pushWithoutEngine(cli: PrismaCli, acceptDataLoss: boolean): Promise<boolean> {
  const { pushWithWasm } = await import("./push-wasm.js");
  return pushWithWasm(await readPrismaProject(cli), acceptDataLoss);
}
