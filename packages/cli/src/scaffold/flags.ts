import { Command, Option } from "commander";
import cli from "../../package.json" with { type: "json" };
import type { Database } from "./databases.js";
import { DATABASES } from "./databases.js";

export interface Flags {
  folder?: string;
  yes?: boolean;
  db?: Database;
  schema?: string;
  auth: boolean;
  install: boolean;
  git: boolean;
}

export function readFlags(argv: readonly string[]): Flags {
  const command = new Command("create-routes")
    .description("Creates an Express API from a Prisma schema.")
    .version(cli.version, "-v, --version")
    .argument("[dir]", "a new or empty folder for the app")
    .option("-y, --yes", "ask nothing, and take the default for what no flag says")
    .addOption(
      new Option("--db <database>", "the database; sqlite by default").choices(
        Object.keys(DATABASES),
      ),
    )
    .option("--schema <path>", "start from your own Prisma schema, a file or a folder")
    .option("--no-auth", "leave out login")
    .option("--no-install", "do not install packages or create the database")
    .option("--no-git", "do not start a git repository")
    .showHelpAfterError("Run `create-routes --help` for usage.")
    .exitOverride()
    .parse(argv);
  return { ...command.opts<Flags>(), folder: command.args[0] };
}
