import { availableParallelism, cpus } from "node:os";
import { startService } from "../scripts/services.js";
import { cleanUp } from "../test/harness/clean-up.js";
import { benchGenerator } from "./generator.js";
import { benchIncludes } from "./includes.js";
import { benchServer } from "./server/run.js";

async function onPostgresql() {
  const { url, stop } = await startService("postgresql");
  process.env.TEST_POSTGRESQL_URL = url;
  await benchServer("postgresql").finally(cleanUp).finally(stop);
}

const PARTS: Record<string, () => Promise<void>> = {
  sqlite: () => benchServer("sqlite"),
  postgresql: onPostgresql,
  includes: () => benchIncludes("sqlite"),
  generator: benchGenerator,
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
if (!chosen.every((name) => Object.hasOwn(PARTS, name))) {
  console.error(`Choose from: ${Object.keys(PARTS).join(", ")}.`);
  process.exit(2);
}

console.log(`Node ${process.version} on ${availableParallelism()} cores of ${cpus()[0]?.model}`);
for (const name of chosen) await PARTS[name]!().finally(cleanUp);
