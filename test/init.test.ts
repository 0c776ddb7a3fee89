import { describe, expect, test } from "vitest";
import {
  App,
  createProject,
  emptyDatabase,
  type Project,
  type Server,
  succeeded,
  wholeSchema,
} from "./harness/index.js";

const models =
  "model User {\n  id Int @id @default(autoincrement())\n  email String\n  passwordHash String\n  score BigInt @default(9007199254740993)\n  sessions Session[]\n}\n" +
  "model Session {\n  id Int @id\n  userId Int\n  user User @relation(fields: [userId], references: [id])\n}\n";
const dependencies = {
  "@prisma/adapter-libsql": "7.10.0",
  "@prisma/client": "7.10.0",
  express: "^5.1.0",
};
const prismaConfig = `export default { datasource: { url: process.env.DATABASE_URL } };\n`;
const server = `import express, { type ErrorRequestHandler } from "express";
// imports

const options = { strict: true }
const api = express();
api.get("/mine", (_req, res) => void res.json({ mine: true }));
// routes
api.use(express.json(options));
const users = express.Router();
users.post("/login", (req, res) => void res.json({ mine: req.body.email }));
users.get("/me", (_req, res) => void res.json({ mine: "me" }));
users.get("/broken", () => Promise.reject(new Error("mine")));
users.options("/login", (_req, res) => void res.json({ mine: "preflight" }));
api.use("/api/users", users);
api.use("/api/docs", (_req, res) => void res.json({ mine: "docs" }));
api.get("/", (_req, res) => void res.json({ mine: "home" }));
api.all("/*rest", (_req, res) => void res.status(404).json({ mine: "missing" }));
const onError: ErrorRequestHandler = (error, _req, res, _next) => {
  res.status(418).json({ mine: error.message });
};
api.use(onError);
const server = api.listen(0, "127.0.0.1", () => {
  console.log("Listening on http://127.0.0.1:" + (server.address() as { port: number }).port);
});
`;

async function expectOwnAnswers(api: Server) {
  const replies = [
    await api.post("/api/users/login", { body: { email: "a@example.com" } }),
    await api.request("OPTIONS", "/api/users/login"),
    await api.put("/api/users/1"),
    ...(await Promise.all(
      ["/mine", "/", "/ready", "/api/docs", "/api/users/me", "/api/users/broken"].map((path) =>
        api.get(path),
      ),
    )),
  ];
  expect(replies.map(({ status, body }) => `${status} ${body?.mine}`)).toEqual([
    "200 a@example.com",
    "200 preflight",
    "404 missing",
    "200 true",
    "200 home",
    "404 missing",
    "200 docs",
    "200 me",
    "418 mine",
  ]);
}

/** Runs init, does as it says, and uses the result. */
async function adopt(
  files: Record<string, string>,
  source: string,
  whileClosed?: (app: App) => Promise<void>,
) {
  const app = new App(createProject({ ...files, [`${source}/server.ts`]: server }).root, "sqlite");
  app.linkModules();
  const { stdout } = succeeded(await app.routes("init"));
  expect(stdout).toContain(`Mount it in ${source}/server.ts`);
  expect(stdout).toMatch(/npm install .*"zod@\^4/);

  const [importLine = "", useLine = ""] = stdout.split("\n").slice(-3);
  app.write(
    `${source}/server.ts`,
    server.replace("// imports", importLine).replace("// routes", useLine),
  );
  app.env.DATABASE_URL = await emptyDatabase("sqlite", app.root);
  succeeded(await app.routes("gen"));
  succeeded(await app.routes("db", "push"));
  await whileClosed?.(app);

  app.write(
    "routes.config.ts",
    app.read("routes.config.ts").replace("User: {", "$& disabled: false,"),
  );
  succeeded(await app.routes("gen"));
  await app.build();

  const api = await app.start({ built: true, contract: false });
  await expectOwnAnswers(api);
  expect((await api.get("/api/users?fields=%2Bsessions")).status).toBe(400);
  expect((await api.get("/api/sessions")).body).toEqual({ mine: "missing" });
  const created = await api.post("/api/users", {
    body: { email: "a@example.com", passwordHash: "x" },
  });
  expect(created).toMatchObject({ status: 201 });
  expect((await api.get("/api/users/1")).body).toEqual({
    data: { id: 1, email: "a@example.com", score: "9007199254740993" },
  });
  expect((await api.get("/api/users/2")).body.code).toBe("UserNotFound");
  return app;
}

test("an ESM project without a client module, whose Prisma client has src/generated", async () => {
  const app = await adopt(
    {
      "package.json": JSON.stringify({ type: "module", dependencies }, null, "\t"),
      "tsconfig.json": `{
  // Kept.
  "compilerOptions": {
    "module": "nodenext", "target": "esnext", "rootDir": "src", "outDir": "dist", "types": ["node"],
    "strict": true, "noUncheckedIndexedAccess": true, "exactOptionalPropertyTypes": true,
    "verbatimModuleSyntax": true, "declaration": true, "skipLibCheck": true,
  },
  "exclude": ["dist", "prisma.config.ts"],
}`,
      "prisma.config.ts": prismaConfig,
      "prisma/schema.prisma": wholeSchema(models, "sqlite").replace(
        "generated/prisma",
        "generated",
      ),
    },
    "src",
    async (app) => {
      await app.typecheck();
      const api = await app.start();
      await expectOwnAnswers(api);
      expect((await api.delete("/api/users/1")).body).toEqual({ mine: "missing" });
      expect((await api.get("/api/openapi.json")).body.paths).toEqual({});
    },
  );
  expect(app.read("tsconfig.json")).toContain("// Kept.");
  expect(app.read("src/db.ts")).toContain(
    'import { SqliteAdapter } from "./generated-routes/lib/database/sqlite.js";',
  );
  expect(app.exists("src/generated-routes/index.ts")).toBe(true);
  const { devDependencies } = JSON.parse(app.read("package.json"));
  expect(devDependencies["create-routes"]).toBe(`file:vendor/${app.list("vendor")[0]}`);
  expect(app.read("package.json")).toContain('\n\t"type"');
});

test("a CommonJS project outside src, with a client under another name", async () => {
  const app = await adopt(
    {
      "package.json": JSON.stringify({ dependencies }),
      "tsconfig.json": JSON.stringify({
        compilerOptions: {
          module: "commonjs",
          target: "es2016",
          rootDir: "server",
          outDir: "dist",
          types: ["node"],
          strict: true,
          skipLibCheck: true,
        },
        include: ["server"],
      }),
      "prisma.config.ts": prismaConfig,
      "prisma/schema.prisma": wholeSchema(models, "sqlite").replace(
        '"../src/generated/prisma"',
        '"../server/client"\n  moduleFormat = "cjs"',
      ),
      "server/lib/database.ts": `import { PrismaLibSql } from "@prisma/adapter-libsql";
import { PrismaClient } from "../client/client";

const adapter = new PrismaLibSql({ url: process.env.DATABASE_URL ?? "", intMode: "bigint" });
const db = new PrismaClient({ adapter });
export default db;
`,
    },
    "server",
  );
  expect(app.read("server/db.ts")).toBe('export { default as prisma } from "./lib/database";\n');
  expect(app.exists("src")).toBe(false);
});

describe("a Prisma 6 project", () => {
  const prisma6 = (files: Record<string, string> = {}, more = {}) =>
    createProject({
      "package.json": JSON.stringify({ dependencies: { "@prisma/client": "^6.1.0", ...more } }),
      "tsconfig.json": '{ "compilerOptions": { "outDir": "dist" } }',
      "prisma/schema.prisma": `datasource db {\n provider = "sqlite"\n url = env("DATABASE_URL")\n}\n${models}`,
      ...files,
    });
  const contents = (project: Project) =>
    project.list(".").map((path) => [path, project.read(path)]);

  test("gets a client without an adapter, and a second run changes nothing", async () => {
    const project = prisma6();
    succeeded(await project.routes("init"));
    expect(project.read("src/db.ts")).toContain("export const prisma = new PrismaClient();");
    expect(JSON.parse(project.read("tsconfig.json")).exclude).toEqual(["dist", "routes.config.ts"]);

    project.write("routes.config.ts", "export default {}; // mine");
    const before = contents(project);
    expect(succeeded(await project.routes("init")).stdout).toContain("Kept routes.config.ts");
    expect(contents(project)).toEqual(before);
  });

  test("gets a config that settles two models on one path", async () => {
    const project = prisma6({ "prisma/more.prisma": "model Users {\n id Int @id\n}" });
    expect(succeeded(await project.routes("init")).stdout).toContain("User: /api/user\n");
  });

  test("keeps its own client module, and is told what will not work", async () => {
    const project = prisma6(
      {
        "src/lib/prisma.ts":
          "export const prisma = new PrismaClient({ adapter: new PrismaLibSQL({}) });",
        "tsconfig.json": '{ "compilerOptions": { "noPropertyAccessFromIndexSignature": true } }',
      },
      {
        express: "4.21.0",
        zod: "^3.23.0",
        "@prisma/adapter-better-sqlite3": "6",
        "create-routes": "^1",
      },
    );
    const { stderr } = succeeded(await project.routes("init"));
    expect(project.read("routes.config.ts")).toContain('db: "src/lib/prisma"');
    expect(project.exists("src/db.ts")).toBe(false);
    expect(stderr).toMatch(
      /needs express 5.*needs zod 4.*can lose acknowledged writes.*leaves a connection open.*intMode.*"noPropertyAccessFromIndexSignature": true/s,
    );
    expect(JSON.parse(project.read("package.json")).dependencies["create-routes"]).toMatch(
      /^file:/,
    );
  });

  test.each([
    ["prisma/schema.prisma", "model User {", /never closed/],
    ["package.json", "{", /not valid JSON/],
  ])("with a broken %s is left as it is", async (path, text, message) => {
    const project = prisma6({ [path]: text });
    const before = contents(project);
    expect(await project.routes("init")).toMatchObject({
      exitCode: 1,
      stderr: expect.stringMatching(message),
    });
    expect(contents(project)).toEqual(before);
  });
});
