import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { execa } from "execa";
import { UserError } from "../user-error.js";

/** The Prisma CLI that a project has installed. */
export interface PrismaCli {
  root: string;
  major: number;
  /** Loads a package that the CLI depends on. */
  require: NodeJS.Require;
  /** The native schema engine, when it is on this machine and runs. */
  engine?: string;
  entry: string;
}

export async function findPrismaCli(root: string): Promise<PrismaCli> {
  let manifest: string;
  try {
    manifest = createRequire(join(root, "package.json")).resolve("prisma/package.json");
  } catch {
    throw new UserError(
      "The package prisma is not installed in this project.",
      "Run `npm install`. If package.json does not list it, run `npm install --save-dev prisma`.",
    );
  }
  const { version, bin } = JSON.parse(readFileSync(manifest, "utf8")) as {
    version: string;
    bin: { prisma: string };
  };
  const require = createRequire(manifest);
  const entry = join(dirname(manifest), bin.prisma);
  return { root, major: parseInt(version), require, entry, engine: await findEngine(require) };
}

async function findEngine(require: NodeJS.Require): Promise<string | undefined> {
  const named = process.env.PRISMA_SCHEMA_ENGINE_BINARY;
  for (const path of named ? [named] : downloadedEngines(require)) {
    const { stdout } = await execa(path, ["--version"], { reject: false, timeout: 20_000 });
    if (stdout?.startsWith("schema-engine")) return path;
  }
  return undefined;
}

function downloadedEngines(require: NodeJS.Require): string[] {
  const folder = (require.resolve.paths("@prisma/engines") ?? [])
    .map((modules) => join(modules, "@prisma/engines"))
    .find((path) => existsSync(path));
  if (!folder) return [];
  return readdirSync(folder)
    .filter((name) => name.startsWith("schema-engine"))
    .map((name) => join(folder, name));
}

/** Runs the CLI with no terminal, so that it can ask nothing. A failure carries what it printed. */
export async function runPrisma(cli: PrismaCli, args: readonly string[]): Promise<string> {
  const result = await execa(process.execPath, [cli.entry, ...args], {
    cwd: cli.root,
    stdin: "ignore",
    all: true,
    reject: false,
    // Generators of other packages are programs in node_modules/.bin.
    preferLocal: true,
    env: {
      CHECKPOINT_DISABLE: "1",
      PRISMA_HIDE_UPDATE_MESSAGE: "1",
      // Naming any executable keeps the CLI from downloading an engine, and `generate` runs none.
      PRISMA_SCHEMA_ENGINE_BINARY: cli.engine ?? (cli.major >= 7 ? process.execPath : undefined),
    },
  });
  if (!result.failed) return result.all;
  const output = result.all
    .replace(/^(Loaded Prisma config|Prisma schema loaded|Environment variables loaded) .*/gm, "")
    .replace(/\n{3,}/g, "\n\n");
  throw new UserError(output.trim() || `\`prisma ${args.join(" ")}\` failed.`);
}
