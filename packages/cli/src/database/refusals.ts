import { UserError } from "../user-error.js";

function bullets(lines: readonly string[]): string {
  return lines.map((line) => `\n  - ${line}`).join("");
}

export function wouldLoseData(warnings: readonly string[]): UserError {
  return new UserError(
    `The database was not changed, because data could be lost:${bullets(warnings)}`,
    "To go ahead, run `routes db push --accept-data-loss`.",
  );
}

export function rowsDoNotFit(reasons: readonly string[]): UserError {
  return new UserError(
    `The database was not changed, because its rows do not fit the schema:${bullets(reasons)}`,
    "Give a new field a default or make it optional, or change those rows first.",
  );
}
