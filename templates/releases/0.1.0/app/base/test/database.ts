import { existsSync } from "node:fs";

/** The URL of a database that tests may fill. */
export function scratchDatabase(): string {
  if (existsSync(".env")) process.loadEnvFile();
  const url = process.env.TEST_DATABASE_URL;
  if (!url || url === process.env.DATABASE_URL) {
    throw new Error("Set TEST_DATABASE_URL to a database that only tests use. See .env.example.");
  }
  return url;
}
