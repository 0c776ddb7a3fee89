import { beforeAll, describe, expect, test, vi } from "vitest";
import { driverAdapter, execute } from "../harness/database.js";
import { type App, type Project, type Server, succeeded } from "../harness/index.js";
import { testDatabase, writeApp } from "../harness/index.js";
import { pushOnce } from "../harness/push-cache.js";
import { ownServer } from "./own-server.js";

const database = testDatabase as "postgresql" | "mysql";
const isPostgresql = database === "postgresql";
const pick = <T>(postgresql: T, mysql: T) => (isPostgresql ? postgresql : mysql);

const schema = `
model Event {
  id     Int       @id
  at     DateTime? @db.${pick("Timestamptz", "Timestamp")}(3)
  filled DateTime  @default(now())

  notes  Note[]

  @@map("events")
}

model Note {
  id      Int   @id
  eventId Int
  event   Event @relation(fields: [eventId], references: [id])
}`;
const cipher = pick(
  "SELECT coalesce(cipher, '') AS value FROM pg_stat_ssl WHERE pid = pg_backend_pid()",
  "SELECT VARIABLE_VALUE AS value FROM information_schema.SESSION_STATUS WHERE VARIABLE_NAME = 'Ssl_cipher'",
);
const sleep = (seconds: number) => pick(`pg_sleep(${seconds})::text`, `SLEEP(${seconds})`);
const endpoints = {
  Cipher: cipher,
  Ids: "SELECT id AS value FROM events WHERE id = 77",
  Fill: "INSERT INTO events (id) VALUES (3)",
  // MariaDB's SLEEP ends by itself when the client has gone.
  Slow: `SELECT ${pick(sleep(600), "MAX(seq % 7) FROM seq_1_to_99999999999")} AS slow_query`,
  Wait: `SELECT ${sleep(600)} AS nap`,
  Backend: `SELECT ${pick("pg_backend_pid()", "CONNECTION_ID()")} AS value, ${sleep(0.05)} AS nap`,
};
const config = `import { defineRoutes, RouteDB } from "create-routes/config";

export default defineRoutes({
  rateLimit: false,
  models: { Note: { createOne: { authentication: false, allow: "@note.event.id>0" } } },
  endpoints: { Sql: { Actions: { ${Object.entries(endpoints).map(
    ([name, sql]) => `${name}: new RouteDB({ POST: () => ({ Query: [${JSON.stringify(sql)}] }) })`,
  )} } } },
});`;

let app: App;
let certificates: Project;
let url: string;
/** The shared server, which has no TLS. */
const plainUrl = process.env[`TEST_${database.toUpperCase()}_URL`]!;

beforeAll(async () => {
  const server = await ownServer(database);
  certificates = server.certificates;
  await execute(database, server.url, ["CREATE DATABASE shop"]);
  url = Object.assign(new URL(server.url), { pathname: "shop" }).href;
  app = writeApp({ schema, config });
  app.env.DATABASE_URL = url;
  succeeded(await app.routes("gen"));
  await pushOnce(app);
  await (await app.start()).stop();
});

function start(parameters: string, env: Record<string, string> = {}, base = url) {
  const query = parameters.replace(/\w+\.(pem|key|p12)/g, (name) => certificates.path(name));
  const settings = { DATABASE_URL: `${base}?${query}`, ...env };
  return app.start({ built: true, contract: false, env: settings });
}

async function running<T>(started: Promise<Server>, action: (api: Server) => Promise<T>) {
  const api = await started;
  return action(api).finally(() => api.stop("SIGKILL"));
}

async function value(api: Server, endpoint: string) {
  const { text } = await api.post(`/api/sql/${endpoint}`);
  const found = /"value":"?([^",}]*)/.exec(text);
  if (!found) throw new Error(`${text}\n${api.logs}`);
  return found[1];
}

async function ask(sql: string) {
  const connection = await (await driverAdapter(database, url)).connect();
  const asked = connection.queryRaw({ sql, args: [], argTypes: [] });
  return (await asked.finally(() => connection.dispose())).rows.flat();
}

test("the adapter compiles", () => app.typecheck());

test("instants keep their meaning, whatever the zones of the server and the app", async () => {
  const at = "2025-01-15T12:00:00.000Z";
  const seconds = Date.parse(at) / 1000;
  await ask(
    `INSERT INTO events (id, at) VALUES (1, ${pick("to_timestamp", "FROM_UNIXTIME")}(${seconds}))`,
  );
  await running(start("", { TZ: "Asia/Tokyo" }), async (api) => {
    await api.post("/api/events", { body: { id: 2, at } });
    const { body } = await api.get(`/api/events?at=${at}&fields=id,at`);
    expect(body.data).toEqual([1, 2].map((id) => ({ id, at })));

    await api.post("/api/sql/fill");
    const { filled } = (await api.get("/api/events/3")).body.data;
    expect(Math.abs(Date.parse(filled) - Date.now())).toBeLessThan(1_800_000);
  });
  const stored = pick("extract(epoch FROM at)", "UNIX_TIMESTAMP(at)");
  expect((await ask(`SELECT ${stored} FROM events WHERE id = 2`)).map(Number)).toEqual([seconds]);
});

test.for([
  ["", { DATABASE_TIMEOUT_MS: "500" }],
  ["socket_timeout=1&sslcert=server.pem", {}],
] as const)("a slow query is a 503, and ends on the server: %s %o", async ([parameters, env]) => {
  const list = pick(
    "pg_stat_activity WHERE state = 'active' AND query",
    "information_schema.PROCESSLIST WHERE INFO",
  );
  const slow = () => ask(`SELECT 1 FROM ${list} LIKE '%AS slow_query'`);
  await running(start(parameters, env), async (api) => {
    const replies = await Promise.all(Array.from({ length: 15 }, () => api.post("/api/sql/slow")));
    expect([...new Set(replies.map(({ status }) => status))], api.logs).toEqual([503]);
    await vi.waitUntil(async () => (await slow()).length === 0, { timeout: 20_000 });
    await vi.waitUntil(async () => (await api.get("/ready")).status === 200, { timeout: 20_000 });
  });
});

test.runIf(isPostgresql).for([
  ["", { DATABASE_TIMEOUT_MS: "500" }],
  ["statement_timeout=500", {}],
] as const)("a slow write is not taken for a lock conflict: %s %o", async ([parameters, env]) => {
  await execute(database, url, [
    "INSERT INTO events (id) VALUES (9) ON CONFLICT DO NOTHING",
    "DROP SEQUENCE IF EXISTS attempts",
    "CREATE SEQUENCE attempts",
    `CREATE OR REPLACE FUNCTION dawdle() RETURNS trigger LANGUAGE plpgsql
      AS $$ BEGIN PERFORM nextval('attempts'), pg_sleep(600); END $$`,
    'CREATE OR REPLACE TRIGGER dawdle BEFORE INSERT ON "Note" EXECUTE FUNCTION dawdle()',
  ]);
  const body = { id: 1, eventId: 9 };
  const reply = await running(start(parameters, env), (api) => api.post("/api/notes", { body }));
  expect(reply.status).toBe(503);
  expect((await ask("SELECT last_value FROM attempts")).map(Number)).toEqual([1]);
});

test("connection_limit bounds the pool", async () => {
  const parameters = "connection_limit=2&pool_timeout=0&connect_timeout=60&statement_cache_size=0";
  const backends = await running(start(parameters), (api) =>
    Promise.all(Array.from({ length: 12 }, () => value(api, "backend"))),
  );
  expect(new Set(backends).size).toBeLessThanOrEqual(2);
});

test("pool_timeout ends the wait for a connection", async () => {
  await running(start("connection_limit=1&pool_timeout=1"), async (api) => {
    const both = [1, 2].map(() => api.post("/api/sql/wait").catch(() => undefined));
    expect((await Promise.race(both))?.status).toBe(503);
  });
});

describe("TLS", () => {
  test.for([
    "sslaccept=strict&sslcert=server.pem",
    "sslaccept=accept_invalid_certs",
    ...pick(
      ["sslmode=prefer", "sslmode=verify-full&sslrootcert=server.pem&channel_binding=require"],
      ["ssl-mode=REQUIRED", "ssl-mode=VERIFY_IDENTITY&ssl-ca=server.pem"],
    ),
  ])("%s encrypts", async (parameters) => {
    expect(await running(start(parameters), (api) => value(api, "cipher"))).toMatch(/AES|CHACHA/);
  });

  test.runIf(!isPostgresql)("sslidentity shows the client's certificate", async () => {
    await ask("CREATE USER known@'127.0.0.1' REQUIRE X509");
    const known = Object.assign(new URL(url), {
      username: "known",
      password: "",
      pathname: "information_schema",
    });
    const parameters = "sslcert=server.pem&sslidentity=client.p12&sslpassword=phrase";
    const used = await running(start(parameters, {}, known.href), (api) => value(api, "cipher"));
    expect(used).toMatch(/AES|CHACHA/);
  });

  test("a certificate from another authority stops the start", async () => {
    await expect(start("sslaccept=strict&sslcert=client.pem")).rejects.toThrow(
      /`sslaccept`, `sslcert` asks for TLS, which failed: .*certificate/,
    );
  });

  test.runIf(isPostgresql)(
    "so does a login without the channel binding that is required",
    async () => {
      const byPassword = url.replace(/shop$/, "postgres");
      const started = start("sslcert=server.pem&channel_binding=require", {}, byPassword);
      await expect(started).rejects.toThrow("`channel_binding`");
    },
  );

  test("a server without it stops the start", async () => {
    const parameters = pick("sslmode=require", "ssl-mode=REQUIRED");
    await expect(start(parameters, {}, plainUrl)).rejects.toThrow(/`ssl-?mode` asks for TLS/);
  });

  test("a server that is away does not", async () => {
    const parameters = pick("host=/no/such/folder", "socket=/no/such/socket");
    const started = start(`sslaccept=strict&${parameters}&pool_timeout=1`);
    expect(await running(started, async (api) => (await api.get("/ready")).status)).toBe(503);
  });

  test.runIf(isPostgresql)("sslmode=prefer does without it", async () => {
    const started = start("sslmode=prefer", {}, plainUrl);
    expect(await running(started, (api) => value(api, "cipher"))).toBe("");
  });
});

describe.runIf(isPostgresql)("?schema=", () => {
  beforeAll(() =>
    execute(database, url, [
      'CREATE SCHEMA "My app"',
      'CREATE TABLE "My app".events (LIKE public.events INCLUDING ALL)',
      'INSERT INTO "My app".events (id) VALUES (77)',
    ]),
  );

  test.for(["", "&pgbouncer=true"])("is where SQL endpoints read and write%s", async (more) => {
    await running(start(`schema=My%20app${more}`), async (api) => {
      expect([await value(api, "ids"), await value(api, "ids")]).toEqual(["77", "77"]);
      expect([
        (await api.post("/api/sql/fill")).status,
        (await api.post("/api/sql/fill")).status,
      ]).toEqual([200, 409]);
      expect((await api.delete("/api/events/3")).status).toBe(204);
    });
  });
});
