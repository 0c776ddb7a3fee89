/**
 * Stores the apps of a release, with their data and their answers, under `fixtures/<version>`:
 *
 *     node scripts/services.js npx tsx test/released/record.ts <checkout> [scenario…]
 *
 * The checkout is that of the release, installed and built. This needs pg_dump and mariadb-dump.
 * It also keeps what `routes upgrade` must know of the release, in `templates/releases/<version>`.
 * Record a release once. Nothing that it wrote may be edited afterwards.
 */
import { readFileSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { type Database, DATABASES } from "../../packages/cli/src/scaffold/databases.js";
import { cleanUp } from "../harness/clean-up.js";
import { type App, emptyDatabase, Project } from "../harness/index.js";
import { dumpDatabase } from "./dump.js";
import { ANY_TEXT, type Answer, answerTo, type Request, startAt } from "./exchanges.js";
import { keepTemplates } from "./keep-templates.js";
import { Release } from "./release.js";
import { existing } from "./scenarios/existing.js";
import { library } from "./scenarios/library.js";
import type { Scenario } from "./scenarios/scenario.js";
import { starter } from "./scenarios/starter.js";
import { dumpOf, FIXTURES, RECORDING, restoreDatabase, storedName } from "./stored-app.js";

const SCENARIOS: Record<string, Scenario> = { starter, library, existing };
const LEFT_OUT = /^(node_modules|dist|vendor|src\/generated\/prisma)\/|^dev\.db/;

type Files = Map<string, Buffer>;

async function record(scenario: Scenario, release: Release, database: Database): Promise<Files> {
  const app = await scenario.create(release, database);
  app.env.DATABASE_URL = await emptyDatabase(database, app.root);
  await release.routes(app, "db", "push");
  await app.typecheck();

  const api = await startAt(app, new Date().toISOString());
  const requests = await scenario.use(api, app);
  await api.stop();
  const recordedAt = new Date().toISOString();
  const paths = app.list(".").filter((path) => !LEFT_OUT.test(path));
  const files: Files = new Map(paths.map((path) => [path, readFileSync(app.path(path))]));
  const dump = await dumpDatabase(app);

  // What differs between two runs is no part of the answer.
  const anHourLater = new Date(Date.now() + 3_600_000).toISOString();
  const first = await answersAt(recordedAt, app, files, dump, requests);
  const second = await answersAt(anHourLater, app, files, dump, requests);
  const exchanges = requests.map((request, index) => ({
    request,
    answer: common(first[index], second[index]),
  }));
  const lines = exchanges.map((exchange) => JSON.stringify(exchange)).join(",\n");
  const recording = `{"recordedAt":"${recordedAt}","exchanges":[\n${lines}\n]}\n`;
  return files.set(dumpOf(database), dump).set(RECORDING, Buffer.from(recording));
}

async function answersAt(time: string, app: App, files: Files, dump: Buffer, requests: Request[]) {
  for (const path of ["uploads", "dev.db-wal", "dev.db-shm"]) app.remove(path);
  app.writeAll(Object.fromEntries(files));
  await restoreDatabase(app, dump);
  const api = await startAt(app, time);
  const answers: Answer[] = [];
  for (const request of requests) answers.push(await answerTo(api, request));
  await api.stop();
  if (answers.some(({ status }) => status === 500)) throw new Error(api.logs);
  return answers;
}

function common(a: any, b: any, key = ""): unknown {
  // Old cursors must still be taken, but new ones may be written in another way.
  const isCursor = key === "next" && typeof a === "string" && !a.startsWith("/");
  if (typeof a === "string" && typeof b === "string") return a === b && !isCursor ? a : ANY_TEXT;
  if (a === b) return a;
  if (typeof a !== "object" || !a || !b) throw new Error(`"${key}" was ${a}, and then ${b}.`);
  if (Array.isArray(a)) return a.map((item, index) => common(item, b[index]));
  return Object.fromEntries(Object.keys(a).map((name) => [name, common(a[name], b[name], name)]));
}

function store(folder: string, byDatabase: Map<Database, Files>) {
  rmSync(folder, { recursive: true, force: true });
  for (const files of byDatabase.values()) {
    for (const [path, content] of files) {
      const sharers = [...byDatabase].filter(([, other]) => other.get(path)?.equals(content));
      const layer = sharers.map(([database]) => database).join("+");
      new Project(join(folder, layer)).write(storedName(path), content);
    }
  }
}

const [checkout, ...names] = process.argv.slice(2);
if (!checkout) throw new Error("Name the checkout of the release.");
const release = new Release(resolve(checkout));
try {
  for (const name of names.length > 0 ? names : Object.keys(SCENARIOS)) {
    const byDatabase = new Map<Database, Files>();
    for (const database of Object.keys(DATABASES) as Database[]) {
      byDatabase.set(database, await record(SCENARIOS[name]!, release, database));
      console.log(`Recorded ${name} on ${database}.`);
    }
    store(join(FIXTURES, release.version, name), byDatabase);
  }
  await keepTemplates(release);
} finally {
  await cleanUp();
}
