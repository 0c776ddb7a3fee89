import { relative } from "node:path";
import { printable } from "../report/colour.js";
import { DATABASES } from "./databases.js";
import { NO_USER_MODEL } from "./first-login.js";
import type { Choices } from "./questions.js";
import type { Note } from "./write-app.js";

export function printNotes({ root, database }: Choices, notes: readonly Note[]): void {
  console.log(`Created an app on ${DATABASES[database].title} in ${root}.`);
  for (const { title, lines } of notes.filter((note) => note.lines.length > 0)) {
    console.log(printable(`\n${[title, ...lines].join("\n  - ")}`));
  }
}

export function printNextSteps(choices: Choices): void {
  console.log(`\nNext:\n${stepsLeft(choices, choices.install)}`);
  const { login, lacksUserModel } = choices;
  if (lacksUserModel) console.log(`\n${NO_USER_MODEL}`);
  if (!login) {
    console.log("\nThe app has no login: whoever can reach it can read and change every row.");
  } else if (login.adminScript) {
    console.log("\nTo make the first admin:\n  npm run make-admin -- admin@example.com");
  }
}

export function finishByHand(choices: Choices): string {
  return `The app's files are written. When that is mended, finish with:\n${stepsLeft(choices, false)}`;
}

function stepsLeft({ root, database }: Choices, isInstalled: boolean): string {
  const folder = relative(process.cwd(), root);
  const needsServer = database !== "sqlite";
  const steps = [
    folder !== "" && `cd ${/^[\p{L}\p{N}_./\\:-]+$/u.test(folder) ? folder : `"${folder}"`}`,
    !isInstalled && "npm install",
    needsServer && "(set DATABASE_URL in .env)",
    (needsServer || !isInstalled) && "npm run db:push",
    "npm run dev",
  ];
  return steps.flatMap((step) => (step ? `  ${step}` : [])).join("\n");
}
