import { beforeAll, expect, test } from "vitest";
import { type App, createApp, type Server } from "../harness/index.js";

const PATHS = {
  user_account: "user-accounts",
  UserProfile: "user-profiles",
  Metadata: "metadata",
  orders: "orders",
  Person: "people",
  Error: "errors",
  Response: "responses",
  Class: "classes",
  Query: "queries",
  Model: "models",
  Lib: "libs",
  Index: "indices",
  Data: "data",
  Req: "reqs",
  Input: "inputs",
  Router: "routers",
  Record: "records",
  Service: "services",
  Context: "contexts",
  App: "apps",
  Call: "calls",
  QuerySettings: "query-settings",
  APIKey: "api-keys",
  Größe: "gr%C3%B6%C3%9Fes",
};

const schema = `
enum UNMemberType {
  FULL
  OBSERVER
}

${Object.keys(PATHS)
  .map((name) => `model ${name} {\n  id Int @id @default(autoincrement())\n  type UNMemberType\n}`)
  .join("\n")}

/// */ throw new Error("escaped"); /* \`\${1}\` @ts-nocheck
model UserAccount {
  /// eslint-disable
  class   String @id
  default Int    @default(1)
  data    String @default("")
}

view Summary {
  id    Int @unique
  total Int
}`;

let app: App;
let api: Server;

beforeAll(async () => {
  app = await createApp({
    schema: `generator client {
  provider        = "prisma-client"
  output          = "../src/generated/prisma"
  previewFeatures = ["views"]
}

datasource db {
  provider = "sqlite"
}
${schema}`,
    database: "sqlite",
    config: `{ prefix: "/v1/api/", models: { UserAccount: { path: "accounts" } } }`,
    compilerOptions: { noUnusedLocals: true, noUnusedParameters: true, verbatimModuleSyntax: true },
  });
  api = await app.start();
});

test("awkward names compile", () => app.typecheck());

test.each(Object.entries(PATHS))("%s is served at /%s", async (_model, path) => {
  const created = await api.post(`/v1/api/${path}`, { body: { type: "FULL" } });
  expect(created.status).toBe(201);
  expect((await api.get(created.headers.get("location")!)).body.data.type).toBe("FULL");
});

test("a key may be a keyword", async () => {
  await api.post("/v1/api/accounts", { body: { class: "first" } });
  const { body } = await api.patch("/v1/api/accounts/first", { body: { default: 2 } });
  expect(body.data).toEqual({ class: "first", default: 2, data: "" });
});

test("a snake_case model has a tidy error code", async () => {
  expect((await api.get("/v1/api/user-accounts/9")).body.code).toBe("UserAccountNotFound");
});

test("a view is read-only", async () => {
  const prisma = await app.prisma();
  await prisma.$executeRawUnsafe('CREATE VIEW "Summary" AS SELECT 1 AS id, 7 AS total');
  expect((await api.get("/v1/api/summaries/1")).body.data).toEqual({ id: 1, total: 7 });
  expect((await api.post("/v1/api/summaries", { body: {} })).status).toBe(405);
});
