import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { bin, type Project, succeeded, writeApp } from "../test/harness/index.js";
import { median, printTable } from "./report.js";
import { modelsOf } from "./schemas.js";

const ROUNDS = 5;
const prismaCli = createRequire(import.meta.url).resolve("prisma/build/index.js");
const config = `{ models: {} }`;

/** One run from nothing, in a process of its own. */
async function measure(app: Project, ...args: string[]) {
  for (const folder of ["src/generated", "src/modules"]) app.remove(folder);
  app.write(
    "peak.mjs",
    `process.on("exit", () => console.log("peak", process.resourceUsage().maxRSS));`,
  );
  const start = performance.now();
  // Any executable will do for `prisma generate`, and keeps it from trying a download.
  const env = { PRISMA_SCHEMA_ENGINE_BINARY: process.execPath };
  const peak = pathToFileURL(app.path("peak.mjs")).href;
  const { stdout } = succeeded(await app.run(process.execPath, ["--import", peak, ...args], env));
  return {
    seconds: (performance.now() - start) / 1000,
    megabytes: Number(/peak (\d+)\s*$/.exec(stdout)![1]) / 1024,
  };
}

function realSchema(name: string) {
  const path = join(process.env.REAL_SCHEMAS ?? "", name, "schema.prisma");
  if (!existsSync(path)) return undefined;
  return readFileSync(path, "utf8").replace(/^(generator|datasource) [^}]*}/gm, "");
}

export async function benchGenerator() {
  const real = realSchema("trigger-dev");
  const app = writeApp({ schema: real ?? modelsOf(81), config, database: "postgresql" });
  const rounds = [];
  for (let round = 0; round < ROUNDS; round++) {
    const ours = await measure(app, bin("routes"), "gen");
    rounds.push({
      ours: ours.seconds,
      prisma: (await measure(app, prismaCli, "generate")).seconds,
    });
  }
  printTable(
    `routes gen on ${real ? "trigger-dev" : "81 generated models"}`,
    ["Seconds", "prisma generate, seconds", "Ratio"],
    [
      [
        median(rounds.map(({ ours }) => ours)),
        median(rounds.map(({ prisma }) => prisma)),
        median(rounds.map(({ ours, prisma }) => ours / prisma)),
      ],
    ],
  );

  const sizes = [];
  for (const count of [80, 400, 800]) {
    const sized = writeApp({ schema: modelsOf(count), config, database: "postgresql" });
    const runs = [];
    for (let round = 0; round < 3; round++) runs.push(await measure(sized, bin("routes"), "gen"));
    sizes.push({
      count,
      seconds: median(runs.map((run) => run.seconds)),
      megabytes: median(runs.map((run) => run.megabytes)),
    });
  }
  const [first] = sizes;
  printTable(
    "routes gen as the schema grows",
    ["Models", "Time, relative to 80", "Peak memory, relative to 80"],
    sizes.map(({ count, seconds, megabytes }) => [
      String(count),
      seconds / first!.seconds,
      megabytes / first!.megabytes,
    ]),
  );
}
