import { Agent, request } from "node:http";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { logIn, newAccount, PASSWORD, statusOfMe, tokenOf } from "../auth/accounts.js";
import { type App, createApp, hasDatabase, type Server } from "../harness/index.js";
import { Relay } from "./relay.js";

const schema = `
model User {
  id           Int    @id @default(autoincrement())
  email        String @unique
  password     String
  role         String @default("user")
  tokenVersion Int    @default(0)
}

model Note {
  id    Int    @id @default(autoincrement())
  title String @unique
}

model Quote {
  id Int @id
}`;

const config = `{
  rateLimit: false,
  auth: { model: "User", tokenVersion: "tokenVersion", rateLimit: { max: 2 } },
  models: {
    Note: { authentication: false, createOne: { authentication: false, allow: "@note.title!=denied" } },
    Quote: { findMany: { authentication: false, rateLimit: { windowMs: 600_000, max: 4 } } },
  },
}`;

/** The status of the answer, or the code of the connection's error. `fetch` hides its connections. */
function postOver(agent: Agent, url: string, body: unknown) {
  return new Promise<number | string>((resolve) => {
    const fail = (error: NodeJS.ErrnoException) => resolve(error.code!);
    request(url, { agent, method: "POST", headers: { "content-type": "application/json" } })
      .on("response", (res) =>
        res
          .resume()
          .on("error", fail)
          .on("end", () => resolve(res.statusCode!)),
      )
      .on("error", fail)
      .end(JSON.stringify(body));
  });
}

const redisUrl = process.env.TEST_REDIS_URL;

describe.runIf(hasDatabase("postgresql") && redisUrl)("on one PostgreSQL and one Redis", () => {
  let app: App;
  let redis: Relay;
  let one: Server;
  let two: Server;

  const start = (env = {}) =>
    app.start({ env: { REDIS_URL: redis.url, TRUST_PROXY: "1", NODE_ENV: "production", ...env } });

  beforeAll(async () => {
    app = await createApp({ schema, config, database: "postgresql" });
    redis = await Relay.to(redisUrl!);
    one = await start();
    two = await start();
  });

  // Counts outlive a run in a Redis that stays up, so each caller comes from a network of its own.
  const hex = () => crypto.randomUUID().slice(0, 4);
  const newAddress = () => `fd00:${hex()}:${hex()}::1`;
  const from = (address: string) => ({ "x-forwarded-for": address });

  async function quotes(servers: Server[], forwarded: () => string) {
    const statuses = [];
    for (const api of servers) {
      statuses.push((await api.get("/api/quotes", { headers: from(forwarded()) })).status);
    }
    return statuses;
  }

  function inTurns(...servers: Server[]) {
    const address = newAddress();
    return quotes(servers, () => address);
  }

  const LIMITED = [200, 200, 200, 200, 429];
  const limitIsShared = () =>
    vi.waitFor(async () => expect(await inTurns(one, two, one, two, one)).toEqual(LIMITED), {
      timeout: 60_000,
      interval: 300,
    });

  test("two instances share a rate limit", limitIsShared);

  test("a login on one holds on the other, and so does its end", async () => {
    const { email, token } = await newAccount(one, "member");
    expect(await statusOfMe(two, token)).toBe(200);
    await one.delete("/api/auth/logout", { token });
    expect(await statusOfMe(two, token)).toBe(401);

    const old = await tokenOf(two, email);
    expect(await statusOfMe(one, old)).toBe(200);
    const body = { currentPassword: PASSWORD, newPassword: "another long password" };
    const { accessToken } = (await two.post("/api/auth/update-password", { token: old, body }))
      .body;
    expect([await statusOfMe(one, old), await statusOfMe(one, accessToken)]).toEqual([401, 200]);
  });

  test("wrong passwords are counted together", async () => {
    const headers = from(newAddress());
    const guess = async (api: Server) =>
      (await logIn(api, "target@example.com", "wrong", headers)).status;
    expect([await guess(one), await guess(two), await guess(one)]).toEqual([401, 401, 429]);
  });

  test("behind a trusted proxy, a client cannot pick the address that it is counted by", async () => {
    const five = Array(5).fill(one);
    const real = newAddress();
    expect(await quotes(five, () => `${newAddress()}, ${real}`)).toEqual(LIMITED);
    expect(await quotes(five, newAddress)).toEqual(Array(5).fill(200));
  });

  test("from a peer that is not trusted, X-Forwarded-For counts for nothing", async () => {
    const api = await start({ TRUST_PROXY: "192.0.2.0/24", REDIS_URL: undefined });
    expect(await quotes(Array(5).fill(api), newAddress)).toEqual(LIMITED);
    await api.stop();
  });

  test.each(["refuse", "hang"] as const)(
    "while connections to Redis %s, each instance serves and counts alone",
    async (fault) => {
      redis[fault]();
      expect(await inTurns(one, one, one, one, one, two)).toEqual([...LIMITED, 200]);
      expect(await statusOfMe(two, (await newAccount(one, fault)).token)).toBe(200);
      await redis.restore();
      await limitIsShared();
    },
  );

  /** Sixteen clients write until their connection fails. The signal comes while all are busy. */
  async function signalUnderLoad(signal: NodeJS.Signals) {
    const api = await start();
    const acknowledged: string[] = [];
    const agents = Array.from({ length: 16 }, () => new Agent({ keepAlive: true, maxSockets: 1 }));
    // A connection that still waits in the kernel's queue has not been accepted.
    await Promise.all(agents.map((agent) => postOver(agent, `${api.url}/api/notes`, {})));
    const client = async (agent: Agent, id: number) => {
      for (let n = 0; ; n++) {
        const title = `${signal} ${id} ${n}`;
        const [path, body] = n % 2 ? ["notes", { title }] : ["notes/many", [{ title }]];
        const status = await postOver(agent, `${api.url}/api/${path}`, body);
        if (typeof status === "string") return status;
        expect(status).toBe(201);
        if (acknowledged.push(title) === 200) api.child.kill(signal);
      }
    };
    const failures = await Promise.all(agents.map(client));
    const { exitCode } = await api.child;
    const rows = await (
      await app.prisma()
    ).note.findMany({ where: { title: { startsWith: signal } } });
    return { acknowledged, failures, exitCode, stored: rows.map((row: any) => row.title) };
  }

  test("SIGTERM under load fails no accepted request", async () => {
    const { acknowledged, failures, exitCode, stored } = await signalUnderLoad("SIGTERM");
    expect(failures).toEqual(Array(16).fill("ECONNREFUSED"));
    expect(acknowledged.length).toBeGreaterThan(200);
    expect(stored.sort()).toEqual(acknowledged.sort());
    expect(exitCode).toBe(0);
  });

  test("after SIGKILL under load, every acknowledged write is there", async () => {
    const { acknowledged, stored } = await signalUnderLoad("SIGKILL");
    expect(acknowledged.length).toBeGreaterThanOrEqual(200);
    expect(stored).toEqual(expect.arrayContaining(acknowledged));
    expect((await two.post("/api/notes", { body: { title: "afterwards" } })).status).toBe(201);
  });
});
