import { CommanderError } from "commander";
import { reportFailure } from "./report/failure.js";
import { readFlags } from "./scaffold/flags.js";

async function main(): Promise<void> {
  const flags = readFlags(process.argv);
  // Loaded only now, so that `--help` and wrong usage answer at once.
  const { decide } = await import("./scaffold/questions.js");
  const { writeApp } = await import("./scaffold/write-app.js");
  const { installPackages, prepareDatabase, startGit } = await import("./scaffold/set-up.js");
  const { printNextSteps, printNotes } = await import("./scaffold/messages.js");

  const choices = await decide(flags);
  const notes = await writeApp(choices);
  printNotes(choices, notes);
  if (choices.git) await startGit(choices);
  if (choices.install) {
    await installPackages(choices);
    await prepareDatabase(choices);
  }
  printNextSteps(choices);
}

try {
  await main();
} catch (error) {
  // Commander has printed its own message.
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else process.exitCode = reportFailure(error);
}
