import { cpSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { execute } from "./harness/database.js";
import { App, createProject, type Project, realSchemas, succeeded } from "./harness/index.js";

const PRISMA = { "@prisma/adapter-libsql": "6.19.0", "@prisma/client": "6.19.0", prisma: "6.19.0" };

// Generating runs neither native engine, and naming any file keeps Prisma from downloading them.
const NO_DOWNLOAD = {
  PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
  PRISMA_QUERY_ENGINE_LIBRARY: process.execPath,
};

const compilerOptions = {
  module: "commonjs",
  target: "es2020",
  rootDir: "src",
  outDir: "dist",
  types: ["node"],
  strict: true,
  skipLibCheck: true,
};

// Prisma 6 cannot nest transactions, so a refused call is undone in another way.
const HOOKS = `import { prisma } from "../../db";
import * as notes from "../../generated/note/note.service";
import type { NoteHooks } from "../../generated/note/note.types";
import { HttpError } from "../../generated/service-context";

export const created: NoteHooks["created"] = async ({ tx, row, afterCommit }) => {
  if (row.title === "refused") throw new HttpError(409, "Refused", "No.");
  if (row.title !== "hooked" && row.title !== "undone") return;
  await prisma.$transaction([prisma.note.create({ data: { title: "by prisma" } })]);
  const create = (title: string) => notes.createOne({ system: true, tx }, { data: { title } });
  await Promise.allSettled([create("refused"), create("by a service")]);
  afterCommit(() => prisma.note.create({ data: { title: "afterwards" } }));
  if (row.title === "undone") await create("refused");
};`;

let outer: Project;
let app: App;

// Prisma 6 is installed in the project. Express and the rest come from the folder above it.
beforeAll(async () => {
  outer = createProject({ "app/package.json": JSON.stringify({ dependencies: PRISMA }) });
  outer.linkModules();
  app = new App(outer.path("app"), "sqlite");
  app.write("tsconfig.json", JSON.stringify({ compilerOptions, include: ["src"] }));
  const flags = ["--ignore-scripts", "--prefer-offline", "--no-audit", "--no-fund"];
  succeeded(await app.run("npm", ["install", ...flags]));
});

async function adopt(...flags: string[]) {
  const generate = ["node_modules/prisma/build/index.js", "generate", "--schema=prisma", ...flags];
  succeeded(await app.run(process.execPath, generate, NO_DOWNLOAD));
  const { stdout } = succeeded(await app.routes("init"));
  const config = app.read("routes.config.ts");
  app.write("routes.config.ts", config.replace("{ disabled: true }", "{ disabled: false }"));
  succeeded(await app.routes("gen"));
  return stdout;
}

test("routes init gives a CommonJS project on Prisma 6 a working API", async () => {
  app.env.DATABASE_URL = `file:${app.path("dev.db")}`;
  app.write(
    "prisma/schema.prisma",
    `generator client {
  provider   = "prisma-client-js"
  engineType = "client"
}

datasource db {
  provider = "sqlite"
  url      = env("DATABASE_URL")
}

model Note {
  id    Int    @id @default(autoincrement())
  title String @unique
  extra Json?
}`,
  );
  await execute("sqlite", app.env.DATABASE_URL, [
    "CREATE TABLE Note (id INTEGER PRIMARY KEY, title TEXT NOT NULL UNIQUE, extra JSONB)",
  ]);
  const server = (imports = "", use = "") => `import express from "express";
${imports}
const app = express();
${use}
const server = app.listen(0, "127.0.0.1", () => {
  console.log("Listening on http://127.0.0.1:" + (server.address() as { port: number }).port);
});`;
  app.write("src/server.ts", server());
  app.write("src/modules/note/note.hooks.ts", HOOKS);
  app.write("src/server.ts", server(...(await adopt()).split("\n").slice(-3)));
  await app.build();

  const api = await app.start({ built: true });
  const body = { title: "first", extra: null };
  expect((await api.post("/api/notes", { body })).body).toEqual({ data: { id: 1, ...body } });
  expect((await api.post("/api/notes", { body })).body.code).toBe("UniqueConflict");
  const changed = await api.patch("/api/notes/many?search=FIR", { body: { extra: { n: 1 } } });
  expect(changed.body).toMatchObject({ total: 1, data: [{ extra: { n: 1 } }] });
  expect((await api.delete("/api/notes/1")).status).toBe(204);
  expect((await api.delete("/api/notes/1")).body.code).toBe("NoteNotFound");

  expect((await api.post("/api/notes", { body: { title: "undone" } })).status).toBe(409);
  expect((await api.post("/api/notes", { body: { title: "hooked" } })).status).toBe(201);
  const titles = (await api.get("/api/notes")).body.data.map(({ title }: any) => title);
  expect(titles).toEqual(["hooked", "by prisma", "by a service", "afterwards"]);
});

const MONGODB = /provider\s*=\s*"mongodb"/;

for (const { name, path } of realSchemas) {
  const source = new App(path, "sqlite");
  const main = source.list(".").find((file) => MONGODB.test(source.read(file)));
  if (!main) continue;

  test(`the output for ${name}, on MongoDB, passes strict tsc`, async () => {
    for (const former of ["src", "prisma", "routes.config.ts"]) app.remove(former);
    cpSync(path, app.path("prisma"), { recursive: true });
    const text = source.read(main).replace(/^\s*(url|binaryTargets)\s*=.*/gm, "");
    app.write(`prisma/${main}`, text.replace(MONGODB, '$&\n  url = env("DATABASE_URL")'));
    await adopt("--no-engine");
    await app.typecheck();
  });
}
