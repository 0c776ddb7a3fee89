import { setTimeout as sleep } from "node:timers/promises";
import { decodeJwt, SignJWT } from "jose";
import { beforeAll, expect, test } from "vitest";
import { type App, type Server, writeApp } from "../harness/index.js";
import { bcryptHash, PASSWORD, statusOfMe } from "./accounts.js";

// The awkward app: CommonJS, a composite key with a BigInt, unusual names, and no model route.
const schema = `
model account {
  realm           String
  number          BigInt
  login           String? @unique
  hashed_password String
  plan            String
  @@id([realm, number], name: "place")
}`;

const config = `{
  rateLimit: false,
  defaults: {
    disabled: true,
    allow: false,
    bodyParser: false,
    middleware: [(_req, res, next) => { res.setHeader("X-Default", "seen"); next(); }],
  },
  auth: { model: "account", signup: ["realm", "number", "login"], expiresIn: 3600, rateLimit: { max: 2 } },
}`;

const interceptors = `
import type { AuthInterceptors } from "../../generated/auth/auth.types.js";

export const beforeSignup: AuthInterceptors["beforeSignup"] = (req, _res, next) => {
  req.body.plan = "free";
  next();
};`;

let app: App;
let api: Server;
let accounts = 0;

beforeAll(async () => {
  const files = { "src/modules/auth/auth.interceptors.ts": interceptors };
  const compilerOptions = { exactOptionalPropertyTypes: true, noUnusedLocals: true };
  app = writeApp({ schema, config, files, compilerOptions });
  app.write("package.json", app.read("package.json").replace('"module"', '"commonjs"'));
  app.write(
    "prisma/schema.prisma",
    app.read("prisma/schema.prisma").replace("output", 'moduleFormat = "cjs"\n$&'),
  );
  await app.prepare();
  api = await app.start({ env: { TRUST_PROXY: "1" } });
});

function logIn(login: string, password: string, address = 1) {
  const headers = { "x-forwarded-for": `192.0.2.${address}` };
  return api.post("/api/auth/login", { body: { login, password }, headers });
}

async function seed(login: string) {
  const data = {
    realm: "r",
    number: ++accounts,
    login,
    hashed_password: bcryptHash(PASSWORD, 4),
    plan: "",
  };
  await (await app.prisma()).account.create({ data });
}

const statuses = async (replies: Promise<{ status: number }>[]) =>
  (await Promise.all(replies)).map(({ status }) => status).sort();

test("the output passes strict tsc", () => app.typecheck());

test("a wide composite key works, whatever defaults says", async () => {
  const fields = { realm: "a/b %", number: "9007199254740993", login: "wide" };
  const made = await api.post("/api/auth/signup", { body: { ...fields, password: PASSWORD } });
  expect(made.body).toEqual({ data: { ...fields, plan: "free" } });
  expect(made.headers.get("x-default")).toBe("seen");
  const token = (await logIn("wide", PASSWORD)).body.accessToken;
  const { iat, exp } = decodeJwt(token);
  expect(Math.round((exp! - iat!) / 10)).toBe(360);
  const renamed = await api.patch("/api/users/me", { token, body: { login: "wider" } });
  expect(renamed.body.data).toEqual({ ...made.body.data, login: "wider" });
  for (const body of [{ realm: "other" }, { login: null }]) {
    expect((await api.patch("/api/users/me", { token, body })).status).toBe(400);
  }
  // Without tokenVersion, logout only drops the cookie.
  expect((await api.delete("/api/auth/logout", { token })).status).toBe(204);
  expect((await api.delete("/api/users/me", { token })).status).toBe(204);
  expect(await statusOfMe(api, token)).toBe(401);
});

test("a token expires although it has been seen before", async () => {
  await seed("brief");
  const claims = decodeJwt((await logIn("brief", PASSWORD)).body.accessToken);
  for (let seconds = 2; ; seconds *= 2) {
    const exp = Math.floor(Date.now() / 1000) + seconds;
    const signer = new SignJWT({ ...claims, exp }).setProtectedHeader({ alg: "HS256" });
    const token = await signer.sign(Buffer.from(app.env.JWT_SECRET!));
    const first = await statusOfMe(api, token);
    // On a busy machine, try again with more time.
    if (Date.now() >= exp * 1000) continue;
    await sleep(exp * 1000 - Date.now() + 10);
    return expect([first, await statusOfMe(api, token)]).toEqual([200, 401]);
  }
});

test("logins that succeed do not count, even all at once", async () => {
  await seed("busy");
  expect(await statuses([1, 2, 3, 4, 5].map(() => logIn("busy", PASSWORD, 2)))).toEqual(
    Array(5).fill(200),
  );
});

test("wrong passwords lock a name at one address, known or not, even all at once", async () => {
  await Promise.all([seed("target"), seed("colleague")]);
  for (const name of ["target", "unknown"]) {
    const tries = [name, name.toUpperCase(), name, name].map((it) => logIn(it, "wrong", 3));
    expect(await statuses(tries)).toEqual([401, 401, 429, 429]);
  }
  const { status, body, headers } = await logIn("target", PASSWORD, 3);
  expect([status, body.code, Number(headers.get("retry-after")) > 0]).toEqual([
    429,
    "TooManyRequests",
    true,
  ]);
  expect(await statuses([logIn("colleague", PASSWORD, 3), logIn("target", PASSWORD, 4)])).toEqual([
    200, 200,
  ]);
});

test("an address that tries many names is stopped too", async () => {
  const tries = Array.from({ length: 21 }, (_, n) => logIn(`name-${n}`, "wrong", 5));
  expect(await statuses(tries)).toEqual([...Array(20).fill(401), 429]);
});

test("guesses at the current password are limited", async () => {
  await seed("holder");
  const token = (await logIn("holder", PASSWORD)).body.accessToken;
  const body = { currentPassword: "wrong", newPassword: "another password" };
  const tries = [1, 2, 3].map(() => api.post("/api/auth/update-password", { token, body }));
  expect(await statuses(tries)).toEqual([400, 400, 429]);
});

test("an outage of the database uses up nobody's attempts", async () => {
  await seed("patient");
  const prisma = await app.prisma();
  await prisma.$executeRaw`ALTER TABLE account RENAME TO away`;
  const body = { login: "patient", password: PASSWORD };
  const tries = [1, 2, 3].map(() => api.post("/api/auth/login", { body, contract: false }));
  expect(await statuses(tries)).toEqual([500, 500, 500]);
  await prisma.$executeRaw`ALTER TABLE away RENAME TO account`;
  expect((await api.post("/api/auth/login", { body })).status).toBe(200);
});
