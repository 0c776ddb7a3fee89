import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** The URL of a database that tests may fill. It is deleted when they end. */
export function scratchDatabase(): string {
  const folder = mkdtempSync(join(tmpdir(), "app-test-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  return `file:${join(folder, "test.db")}`;
}
