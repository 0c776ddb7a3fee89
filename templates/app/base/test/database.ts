import { loadEnvFile } from "../src/generated/lib/server/env-file.js";

/** The URL of a database that tests may fill. */
export function scratchDatabase(): string {
  loadEnvFile();
  const url = process.env.TEST_DATABASE_URL;
  if (!url || url === process.env.DATABASE_URL) {
    throw new Error("Set TEST_DATABASE_URL to a database that only tests use. See .env.example.");
  }
  return url;
}
