import { beforeAll, expect, test } from "vitest";
import { type App, bin, type Server, writeApp } from "../harness/index.js";

const schema = `
model User {
  id       Int       @id @default(autoincrement())
  email    String    @unique
  password String
  apiKey   String    @default("private")
  datasets Dataset[]
}
model Dataset {
  id        Int     @id @default(autoincrement())
  name      String
  secretKey String
  ownerId   Int
  owner     User    @relation(fields: [ownerId], references: [id])
  files     File[]
  notes     Note[]  @ignore
  labels    Label[]
}
model File {
  id        Int     @id @default(autoincrement())
  datasetId Int
  dataset   Dataset @relation(fields: [datasetId], references: [id]) @ignore
}
model Note {
  id        Int     @id @default(autoincrement())
  datasetId Int
  dataset   Dataset @relation(fields: [datasetId], references: [id])
}
model Label {
  id       Int       @id
  datasets Dataset[] @ignore
}`;

const config = `{
  auth: {},
  models: {
    User: { findOne: { authentication: true } },
    Dataset: {
      allow: "@dataset.secretKey!=closed",
      findMany: {},
      createOne: {},
      createMany: {},
      updateOne: { allowAfter: "@dataset.owner.apiKey=private" },
    },
    Note: { authentication: true, findMany: {}, createOne: {} },
  },
  resources: { "/sets(Dataset)": { r: { authentication: false } }, "/sets/notes(Note)": { rA: true } },
}`;

let app: App;
let api: Server;
let token: string;

beforeAll(async () => {
  app = writeApp({ schema, config });
  const omit = "omit: { user: { password: true, apiKey: true }, dataset: { secretKey: true } },";
  const db = app
    .read("src/db.ts")
    .replace(
      "export const prisma = new PrismaClient({",
      `const client = new PrismaClient({ ${omit}`,
    );
  app.write("src/db.ts", `${db}\nexport const prisma = client.$extends({ name: "extended" });\n`);
  api = await (await app.prepare()).start();
  const body = { email: "member@example.com", password: "a long enough password" };
  await api.post("/api/auth/signup", { body });
  token = (await api.post("/api/auth/login", { body })).body.accessToken;
});

const get = (path: string) => api.get(`/api${path}`, { token });

test("fields that the client omits are written, but never served", async () => {
  const body = { name: "First", secretKey: "private", ownerId: 1 };
  const replies = [
    await api.post("/api/datasets?fields=%2Bowner", { token, body }),
    await api.post("/api/datasets/many", { token, body: [body] }),
    await get("/users/me"),
    await get("/users/1?fields=%2Bdatasets"),
    await get("/sets/1"),
  ];
  expect(replies.map(({ status }) => status)).toEqual([201, 201, 200, 200, 200]);
  for (const { text } of replies) expect(text).not.toMatch(/private|password/);
  expect((await get("/datasets?search=private")).body.total).toBe(0);
});

test.each([
  "/datasets?fields=secretKey",
  "/datasets?sort=secretKey",
  "/datasets?owner[apiKey]=private",
  "/users/me?fields=apiKey",
  "/datasets?fields=%2Bfiles",
  "/datasets?labels[some][id]=1",
  "/notes?fields=dataset.name",
  "/notes?dataset[name]=First",
  "/notes?sort=dataset.name",
])("%s names what is omitted or ignored, and is a 400", async (path) => {
  expect((await get(path)).status).toBe(400);
});

test("an ignored relation takes no links, but its foreign key works", async () => {
  const body = { labels: { connect: [1] } };
  expect((await api.patch("/api/datasets/1", { token, body })).status).toBe(400);
  expect((await api.post("/api/notes", { token, body: { datasetId: 1 } })).status).toBe(201);
  expect((await get("/sets/1/notes")).body.total).toBe(1);
});

test("the document has neither", () => {
  const { Dataset, Note, User } = app.openapi.components.schemas;
  expect([Dataset, Note, User].map(({ properties }) => Object.keys(properties))).toEqual([
    ["id", "name", "ownerId", "owner"],
    ["id", "datasetId"],
    ["id", "email", "datasets"],
  ]);
});

test("the output passes strict tsc against such a client", () => app.typecheck());

test("gen --watch follows a change to the omit", async () => {
  const watcher = app.spawn(process.execPath, [bin("routes"), "gen", "--watch"]);
  let output = "";
  watcher.stdout!.on("data", (text) => (output += text));
  await expect.poll(() => output, { timeout: 120_000 }).toContain("Watching");
  app.write("src/db.ts", app.read("src/db.ts").replace("secretKey: true", "name: true"));
  const shown = () => Object.keys(app.openapi.components.schemas.Dataset.properties);
  await expect.poll(shown, { timeout: 120_000 }).toEqual(["id", "secretKey", "ownerId", "owner"]);
});
