/**
 * Tests go through the front door: the built CLI, the starter's files, HTTP and a real database.
 *
 *     const app = await createApp({
 *       schema: `model Note {\n id Int @id @default(autoincrement())\n title String\n }`,
 *       config: `{ models: { Note: { deleteMany: { disabled: true } } } }`,
 *     });
 *     const api = await app.start({ env: { LOG_LEVEL: "info" } });
 *     const prisma = await app.prisma();
 *
 *     await prisma.note.create({ data: { title: "Seeded" } });
 *     const { status, headers, body, text } = await api.post("/api/notes", { body, token });
 *     await app.typecheck();
 *
 * - `createApp` runs `routes gen` and makes the tables. Make one for a file, in `beforeAll`.
 *   `writeApp` stops before both, and `createProject(files)` is a bare folder for CLI tests.
 *   All three have `routes(...args)`, `run`, `spawn`, `read`, `write`, `exists`, `list`, `remove`.
 * - `scaffoldApp(...flags)` runs `create-routes` itself. Call `prepare()` on it before `start()`.
 * - `start` transpiles without checking types. `typecheck` does that alone; `build` runs tsc, which is slow.
 * - Each JSON response is checked against the app's openapi.json, if that lists the route.
 *   `contract: false`, on a request or on `start`, turns this off.
 * - With `recordSql: true`, `await app.sqlDuring(() => api.get(path))` gives the statements sent.
 * - Servers, folders and databases go when the test file ends. KEEP_TEST_APPS=1 keeps the folders.
 * - Apps use SQLite unless `database` or TEST_DATABASE says `postgresql` or `mysql`. Those need
 *   TEST_POSTGRESQL_URL or TEST_MYSQL_URL: a server on which tests may create databases.
 *   `npm run test:all` starts such servers. vitest.config.ts lists the files that run on each.
 * - `realSchemas` lists the folders in REAL_SCHEMAS, and is empty without it.
 */
export { App, type AppOptions, createApp, scaffoldApp, writeApp } from "./app.js";
export { wholeConfig, wholeSchema } from "./app.js";
export { onCleanUp } from "./clean-up.js";
export { checksTypes, emptyDatabase, hasDatabase, testDatabase } from "./database.js";
export { bin, checkout, createProject, Project, type Run, succeeded } from "./project.js";
export { realSchemas } from "./real-schemas.js";
export { type Reply, type RequestOptions, Server } from "./server.js";
export { isThorough } from "./thorough.js";
