import module from "node:module";
import { Command, CommanderError, Option } from "commander";
import cli from "../package.json" with { type: "json" };
import type { GenFlags } from "./commands/gen.js";
import { reportFailure } from "./report/failure.js";
import type { UpgradeFlags } from "./upgrade/upgrade.js";

// Node 22 and later can keep compiled code between runs, which spares most of loading TypeScript.
(module as { enableCompileCache?: () => void }).enableCompileCache?.();

// A reader such as `head` may close the pipe early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  process.exit(error.code === "EPIPE" ? process.exitCode : 1);
});

async function projectRoot(): Promise<string> {
  return (await import("./disk/find-root.js")).findRoot();
}

// Each command is imported when it runs, so that none pays for loading another.
const program = new Command("routes")
  .description(cli.description)
  .version(cli.version, "-v, --version")
  .showHelpAfterError("Run `routes --help` for usage.")
  .exitOverride();

program
  .command("init")
  .description("add a routes config to an existing Express and Prisma project")
  .action(async () => {
    await (await import("./init/init.js")).init(await projectRoot());
  });

program
  .command("gen")
  .description("write the Express source")
  .addOption(
    new Option("--check", "write nothing; show a diff and exit 1 if the source is stale").conflicts(
      ["watch", "force", "install"],
    ),
  )
  .option("--watch", "generate again whenever the schema or the config changes")
  .option("--force", "overwrite generated files that were edited by hand")
  .option("--install", "add the packages that the source needs and the app lacks")
  .action(async (flags: GenFlags) => {
    await (await import("./commands/gen.js")).gen(await projectRoot(), flags);
  });

program
  .command("upgrade")
  .description("move the project to this build of create-routes; run it from the newer package")
  .option("--no-install", "change package.json, but leave the lockfile and node_modules")
  .option("--force", "overwrite generated files that were edited by hand")
  .action(async (flags: UpgradeFlags) => {
    await (await import("./upgrade/upgrade.js")).upgrade(await projectRoot(), flags);
  });

program
  .command("check")
  .description("report mistakes in the schema and the config")
  .option("--json", "print an array of {code, severity, message, file, line, column}")
  .action(async (flags: { json?: boolean }) => {
    (await import("./commands/check.js")).check(await projectRoot(), flags);
  });

program
  .command("list")
  .description("show each route, who may call it and where it is declared")
  .option("--json", "print an array of {method, path, access, source}")
  .action(async (flags: { json?: boolean }) => {
    (await import("./commands/list.js")).list(await projectRoot(), flags);
  });

program
  .command("db")
  .description("work with the development database")
  .command("push")
  .description("bring the Prisma client and a development database in line with the schema")
  .option("--accept-data-loss", "go on even if tables or columns that hold data are dropped")
  .action(async ({ acceptDataLoss = false }: { acceptDataLoss?: boolean }) => {
    const { pushDatabase } = await import("./database/push.js");
    await pushDatabase(await projectRoot(), { acceptDataLoss });
  });

program
  .command("lsp")
  .description("start the language server, for any editor")
  .option("--stdio", "speak over standard input and output, which is the only way")
  // VS Code's client adds this, and the server's library reads it.
  .addOption(new Option("--clientProcessId <id>").hideHelp())
  .action(async () => {
    (await import("./commands/lsp.js")).lsp();
  });

try {
  await program.parseAsync();
} catch (error) {
  // Commander has printed its own message.
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else process.exitCode = reportFailure(error);
}
