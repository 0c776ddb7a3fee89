import { randomBytes } from "node:crypto";
import type { Database } from "./databases.js";
import { DATABASES } from "./databases.js";

/** Fills the blanks of the `.env.example` template, for itself and for `.env`. */
export function envFiles(
  template: string,
  name: string,
  database: Database,
): { example: string; env: string } {
  const { url } = DATABASES[database];
  const databaseName = name.replaceAll("-", "_");
  const lines = [`DATABASE_URL="${url(databaseName)}"`];
  if (database !== "sqlite") lines.push(`TEST_DATABASE_URL="${url(`${databaseName}_test`)}"`);
  const example = template.replace(/^DATABASE_URL=$/m, lines.join("\n"));
  const secret = randomBytes(32).toString("hex");
  return { example, env: example.replace(/^JWT_SECRET=$/m, `JWT_SECRET=${secret}`) };
}
