import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { transform } from "esbuild";
import { execa } from "execa";
import { type App, createApp, Server } from "../../test/harness/index.js";
import { peers } from "../peers.js";
import { modelsOf } from "../schemas.js";
import * as byHand from "./by-hand.js";

export type BenchDatabase = "sqlite" | "postgresql";
export type Scenario = "one row" | "list of 30" | "create";

export interface Contender {
  server: Server;
  requests: Partial<Record<Scenario, { path: string; method?: "POST"; body?: string }>>;
  token?: string;
}

const SEEDED_ROWS = 1000;

const OWNER_CONFIG = `{
  auth: { model: "User", username: "email", password: "password", role: "role", tokenVersion: "tokenVersion" },
  models: { Note: { allow: "@note.authorId=@req_user.id", set: { authorId: "@req_user.id" } } },
}`;

const text = { title: "A note of some length", body: "Words that fill a line or two. ".repeat(6) };

function requests(row: object): Contender["requests"] {
  return {
    "one row": { path: "/api/notes/500" },
    "list of 30": { path: "/api/notes" },
    create: { path: "/api/notes", method: "POST", body: JSON.stringify(row) },
  };
}

/** Builds every app and one database of 1,000 notes. Each call of `launch` starts new processes. */
export async function prepareContenders(database: BenchDatabase) {
  const files = { "src/bare.js": byHand.bare, "src/guarded.js": byHand.guarded };
  const small = await createApp({ schema: modelsOf(5), database, files });
  const owned = await createApp({ schema: modelsOf(5), config: OWNER_CONFIG, database, files });
  const large = await createApp({ schema: modelsOf(81), database, files });
  const env = { DATABASE_URL: small.env.DATABASE_URL, LOG_LEVEL: "silent", NODE_ENV: "production" };
  const ours = (app: App) => app.start({ env, contract: false });
  const other = (app: App, ...args: string[]) =>
    Server.start(app.spawn(process.execPath, args, env));

  const auth = await ours(owned);
  const body = { email: "author@example.com", password: "a long enough password" };
  const authorId = (await auth.post("/api/auth/signup", { body })).body.data.id;
  const token = (await auth.post("/api/auth/login", { body })).body.accessToken;
  await auth.stop();
  const prisma = await small.prisma();
  await prisma.note.createMany({ data: Array(SEEDED_ROWS).fill({ ...text, authorId }) });

  const open = { requests: requests({ ...text, authorId }) };
  const closed = { requests: requests(text), token };
  const zenstack = [join(peers, "zenstack-server.js"), await zenstackSchema(database)];
  const launch = async () =>
    ({
      ours: { ...open, server: await ours(small) },
      bare: { ...open, server: await other(small, "dist/bare.js") },
      bareOnOurServer: { ...open, server: await other(small, "dist/bare.js", "--our-server") },
      withLogin: { ...closed, server: await ours(owned) },
      guarded: { ...closed, server: await other(owned, "dist/guarded.js") },
      ours81: { ...open, server: await ours(large) },
      bare81: { ...open, server: await other(large, "dist/bare.js") },
      zenstack: {
        server: await other(small, ...zenstack),
        requests: {
          "one row": { path: "/api/note/500" },
          "list of 30": { path: "/api/note?page[limit]=30" },
        },
      },
    }) satisfies Record<string, Contender>;
  const dropCreated = () => prisma.note.deleteMany({ where: { id: { gt: SEEDED_ROWS } } });
  return { launch, dropCreated };
}

async function zenstackSchema(database: BenchDatabase) {
  const folder = join(peers, ".cache", database);
  mkdirSync(folder, { recursive: true });
  writeFileSync(
    join(folder, "schema.zmodel"),
    `datasource db {\n provider = "${database}"\n}\n${modelsOf(5)}`,
  );
  // Its generator needs the newer Node among the peers. Its server runs on ours.
  const env = { DO_NOT_TRACK: "1" };
  await execa("zen", ["generate", "--no-version-check"], { cwd: folder, env, preferLocal: true });
  const source = readFileSync(join(folder, "schema.ts"), "utf8");
  writeFileSync(join(folder, "schema.js"), (await transform(source, { loader: "ts" })).code);
  return join(folder, "schema.js");
}
