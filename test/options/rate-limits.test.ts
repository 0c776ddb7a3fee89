import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { type App, createApp, type Server } from "../harness/index.js";

const config = `
import { defineRoutes } from "create-routes/config";

const ok = { handler: (_req, res) => res.json({}) };

export default defineRoutes({
  rateLimit: { windowMs: 600_000, max: 3 },
  limits: { exports: { windowMs: 600_000, max: 2 } },
  routes: {
    "GET /free": { ...ok, rateLimit: false },
    "GET /own{/:page}": {
      ...ok,
      rateLimit: { windowMs: 600_000, max: 2, keyGenerator: (req) => String(req.query.key) },
    },
    "GET /csv": { ...ok, rateLimit: false, limits: ["exports"] },
    "GET /pdf": { ...ok, rateLimit: false, limits: ["exports"] },
  },
});`;

let app: App;

beforeAll(async () => {
  app = await createApp({ schema: "model Note {\n id Int @id\n }", config });
});

async function statuses(api: Server, ...paths: string[]) {
  const found = [];
  for (const path of paths) found.push((await api.get(`/api${path}`)).status);
  return found;
}

test("the global limit, a route's own, none, and a shared one", async () => {
  const api = await app.start();
  expect(await statuses(api, "/own", "/own/2", "/own", "/own?key=b")).toEqual([200, 200, 429, 200]);
  expect(await statuses(api, "/csv", "/pdf", "/csv", "/pdf")).toEqual([200, 200, 429, 429]);
  expect(await statuses(api, "/notes", "/notes/1", "/notes", "/notes")).toEqual([
    200, 404, 200, 429,
  ]);
  expect(await statuses(api, "/openapi.json", "/free", "/own?key=c")).toEqual([429, 200, 200]);
  expect([(await api.get("/")).status, (await api.get("/ready")).status]).toEqual([200, 200]);
});

const hasRedis = spawnSync("redis-server", ["--version"]).status === 0;

describe.runIf(hasRedis || process.env.CI)("with Redis", () => {
  let env: { REDIS_URL: string };
  let redis: ReturnType<App["spawn"]>;
  let one: Server;
  let two: Server;
  let round = 0;

  async function startRedis() {
    const { port } = new URL(env.REDIS_URL);
    redis = app.spawn("redis-server", ["--port", port, "--bind", "127.0.0.1", "--save", ""]);
    let printed = "";
    redis.all.on("data", (chunk) => (printed += chunk));
    await vi.waitFor(() => expect(printed).toContain("Ready to accept"), 60_000);
  }

  async function acrossInstances() {
    const path = `/own?key=${round++}`;
    return [...(await statuses(one, path)), ...(await statuses(two, path, path))];
  }
  const untilShared = () =>
    vi.waitFor(async () => expect(await acrossInstances()).toEqual([200, 200, 429]), {
      timeout: 60_000,
      interval: 200,
    });

  beforeAll(async () => {
    const probe = createServer().listen(0, "127.0.0.1");
    await once(probe, "listening");
    env = { REDIS_URL: `redis://127.0.0.1:${(probe.address() as AddressInfo).port}` };
    await once(probe.close(), "close");
    await startRedis();
    one = await app.start({ env });
    two = await app.start({ env, built: true });
  });

  test("instances count together, and each limit apart", async () => {
    await untilShared();
    expect(await statuses(one, "/csv", "/notes", "/notes")).toEqual([200, 200, 200]);
    expect(await statuses(two, "/pdf", "/pdf", "/notes", "/notes")).toEqual([200, 429, 200, 429]);
  });

  test.each(["SIGSTOP", "SIGKILL"] as const)(
    "after %s limits hold in memory, until it is back",
    async (signal) => {
      redis.kill(signal);
      const path = `/own?key=${signal}`;
      expect(await statuses(one, path, path, path)).toEqual([200, 200, 429]);
      if (signal === "SIGSTOP") redis.kill("SIGCONT");
      else await redis.then(startRedis);
      await untilShared();
    },
  );

  test("the connection does not keep a process alive, whether Redis is there or not", async () => {
    const load = [
      "--input-type=module",
      "-e",
      'await import("./dist/generated/limits.js"); setTimeout(() => {}, 500)',
    ];
    expect((await app.run(process.execPath, load, env)).exitCode).toBe(0);
    redis.kill("SIGKILL");
    await redis;
    expect((await app.run(process.execPath, load, env)).exitCode).toBe(0);
    expect(await one.stop()).toBe(0);
  });
});
