import { beforeAll, describe, expect, test } from "vitest";
import { type App, createApp, type Server } from "./harness/index.js";

const OWN_ROUTES = `
app.get("/caller", (req, res) => void res.json({ ip: req.ip }));
app.get("/large", (req, res) => {
  res.locals.ownCompression = "own" in req.query;
  res.json({ text: "x".repeat(5000) });
});
app.get("/slow", (_req, res) => {
  console.log("slow request began");
  process.once("SIGTERM", () => setTimeout(() => res.json({ done: true }), 700));
});
`;
const ORIGIN = "https://app.example.com";
const fromProxy = { headers: { origin: ORIGIN, "x-forwarded-for": "192.0.2.7" } };

let app: App;
beforeAll(async () => {
  app = await createApp({ schema: "model Note {\n  id Int @id\n}\n" });
  app.write("src/app.ts", app.read("src/app.ts").replace("app.use(routes);", `${OWN_ROUTES}$&`));
});

describe("by default", () => {
  let api: Server;
  beforeAll(async () => {
    api = await app.start({ env: { LOG_LEVEL: undefined } });
  });

  test("it listens on loopback, with security headers, no CORS and no trusted proxy", async () => {
    expect(api.url).toMatch(/^http:\/\/127\.0\.0\.1:[1-9]/);
    const { headers, body } = await api.get("/caller", fromProxy);
    expect(body.ip).toBe("127.0.0.1");
    expect(headers.get("x-content-type-options")).toBe("nosniff");
    expect(headers.has("x-powered-by")).toBe(false);
    expect(headers.has("access-control-allow-origin")).toBe(false);
  });

  test("it compresses, unless the route has a setting of its own", async () => {
    const encoding = async (path: string) =>
      (await api.get(path, { headers: { "accept-encoding": "gzip" } })).headers.get(
        "content-encoding",
      );
    expect(await encoding("/large")).toBe("gzip");
    expect(await encoding("/large?own")).toBeNull();
  });

  test("it logs each request with its id and without credentials", async () => {
    const credentials = { token: "s3cret", headers: { cookie: "session=s3cret" } };
    const id = (await api.get("/caller?key=s3cret", credentials)).headers.get("x-request-id");
    const [line] = await api.waitForLog(new RegExp(`.*${id}.*\n`));
    expect(JSON.parse(line)).toMatchObject({ req: { path: "/caller" }, res: { status: 200 } });
    expect(api.logs).not.toContain("s3cret");
  });

  test("a port that is taken is reported in words", async () => {
    const env = { PORT: new URL(api.url).port };
    await expect(app.start({ env })).rejects.toThrow(/Cannot listen on .* Set PORT/);
  });

  test("on SIGTERM it finishes a running request and exits with 0", async () => {
    const slow = api.get("/slow");
    await api.waitForLog(/slow request began/);
    const exitCode = api.stop();
    expect((await slow).body).toEqual({ done: true });
    expect(await exitCode).toBe(0);
  });
});

test("settings come from the environment first, then from .env", async () => {
  app.write(".env", `CORS_ORIGINS=${ORIGIN}\nTRUST_PROXY=loopback\nLOG_LEVEL=info\n`);
  const api = await app.start({ env: { LOG_LEVEL: "silent" } });
  const { headers, body } = await api.get("/caller", fromProxy);
  expect(body.ip).toBe("192.0.2.7");
  expect(headers.get("access-control-allow-origin")).toBe(ORIGIN);

  const other = await api.get("/caller", { headers: { origin: "https://other.example.com" } });
  expect(other.headers.has("access-control-allow-origin")).toBe(false);
  await api.stop();
  expect(api.logs).toBe(`Listening on ${api.url}\n`);
});

test("invalid settings stop the start, each by its name", async () => {
  const env = { PORT: "http", TRUST_PROXY: "true", CORS_ORIGINS: "*" };
  const { message } = await app.start({ env }).catch((error) => error);
  for (const name of Object.keys(env)) expect(message).toContain(`at ${name}`);
});
