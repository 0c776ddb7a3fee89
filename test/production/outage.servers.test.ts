import { afterEach, beforeAll, expect, test, vi } from "vitest";
import { type App, createApp, type Reply, type Server } from "../harness/index.js";
import { Relay } from "./relay.js";

const schema = `
model Note {
  id    Int    @id @default(autoincrement())
  title String
}`;
// The rule puts a create into a transaction.
const config = `{
  rateLimit: false,
  models: { Note: { createOne: { authentication: false, allow: "@note.title!=denied" } } },
}`;

let app: App;
let api: Server;
let relay: Relay;

const limits = { DATABASE_CONNECT_TIMEOUT_MS: "2000", DATABASE_TIMEOUT_MS: "2000" };
const start = () => app.start({ env: { DATABASE_URL: relay.url, ...limits } });
const create = (title: string) => api.post("/api/notes", { body: { title } });
const stored = async (title: string) => (await app.prisma()).note.count({ where: { title } });
const outcome = ({ status, body }: Reply) => `${status} ${body.code}`;
const AWAY = "503 DatabaseUnavailable";

beforeAll(async () => {
  app = await createApp({ schema, config });
  relay = await Relay.to(app.env.DATABASE_URL!);
  api = await start();
  await recovers();
});

/** Whatever a test did, the same process serves again, and what it acknowledges is stored. */
async function recovers() {
  await relay.restore();
  const title = crypto.randomUUID();
  let acknowledged = 0;
  const round = async () => {
    const body = [{ title }];
    const writes = [1, 2, 3, 4, 5, 6].flatMap(() => [
      create(title),
      api.post("/api/notes/many", { body }),
    ]);
    const statuses = (await Promise.all(writes)).map(({ status }) => status);
    expect(
      statuses.filter((status) => status !== 201 && status !== 503),
      api.logs,
    ).toEqual([]);
    acknowledged += statuses.filter((status) => status === 201).length;
    return !statuses.includes(503);
  };
  await vi.waitUntil(round, { timeout: 60_000, interval: 200 });
  expect(await stored(title)).toBeGreaterThanOrEqual(acknowledged);
  expect((await api.get("/ready")).status).toBe(200);
}

afterEach(recovers);

// The time-outs are far above the app's own limits. They only tell an answer from a hang.
test.for(["refuse", "hang"] as const)(
  "while connections %s, requests get a 503, and the process stays healthy",
  { timeout: 30_000 },
  async (fault) => {
    relay[fault]();
    const requests = [1, 2, 3, 4, 5, 6, 7, 8].flatMap(() => [
      api.get("/api/notes"),
      api.get("/ready"),
      create("lost"),
      api.delete("/api/notes/many?title=lost"),
    ]);
    const outcomes = new Set((await Promise.all(requests)).map(outcome));
    expect([...outcomes], api.logs.slice(-4000)).toEqual([AWAY]);
    expect((await api.get("/")).status).toBe(200);
  },
);

const FAULTS = ["cut", "reset", "hang"] as const;

test.for(FAULTS)("a %s in the middle of a query is a 503", { timeout: 30_000 }, async (fault) => {
  relay.before("needle", () => relay[fault]());
  expect(outcome(await api.get("/api/notes?title=needle&cursor="))).toBe(AWAY);
});

test.for(FAULTS.flatMap((fault) => ["BEGIN", "COUNT", "COMMIT"].map((at) => [fault, at] as const)))(
  "a %s before a transaction's %s is a 503, and leaves nothing",
  { timeout: 30_000 },
  async ([fault, statement]) => {
    relay.before(statement, () => relay[fault]());
    expect(outcome(await create("half")), api.logs.slice(-4000)).toBe(AWAY);
    expect(await stored("half")).toBe(0);
  },
);

test("an app starts while its database is away", async () => {
  await api.stop();
  relay.refuse();
  api = await start();
  expect(outcome(await api.get("/api/notes"))).toBe(AWAY);
});
