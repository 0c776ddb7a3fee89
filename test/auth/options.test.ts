import { beforeAll, describe, expect, test } from "vitest";
import { type App, createApp, createProject, type Server } from "../harness/index.js";
import { wholeConfig, wholeSchema } from "../harness/index.js";

const schema = `
model User {
  id           Int     @id @default(autoincrement())
  email        String  @unique
  password     String?
  name         String?
  role         String  @default("user")
  blocked      Boolean @default(false)
  tokenVersion Int     @default(0)
}`;

const config = `import { defineRoutes } from "create-routes/config";
import { z } from "zod";
import { byLink, byPassword, whoIs } from "./src/sessions.js";

const signup = z
  .object({
    password: z.string().min(12),
    again: z.string(),
    name: z.string().trim().default("Nameless"),
    role: z.string().optional(),
  })
  .refine(({ password, again }) => password === again, { path: ["again"] });

export default defineRoutes({
  auth: {
    signup: ["name"],
    active: "@req_user.blocked=false",
    routes: {
      signup: { path: "/register", validation: { body: signup } },
      logout: { method: "POST" },
      updatePassword: { rateLimit: { windowMs: 600_000, max: 1 } },
      getMe: { path: "/profile" },
      updateMe: {
        path: "/profile",
        method: "PUT",
        validation: { body: z.object({ name: z.string().default("Reset"), why: z.string() }) },
      },
      deleteMe: { disabled: true },
    },
  },
  models: { User: { updateOne: { allow: "@user.id=@req_user.id" }, updateMany: { disabled: true } } },
  routes: {
    "POST /auth/login": { authentication: false, handler: byPassword },
    "POST /link/:id": { authentication: false, handler: byLink },
    "GET /who/:id": { authentication: false, handler: whoIs },
  },
});`;

const files = {
  "src/sessions.ts": `import type { RequestHandler } from "express";
import { loadCaller } from "./generated/auth/caller.js";
import { issueToken, verifyLogin } from "./generated/auth/login.js";

export const byPassword: RequestHandler = async (req, res) => {
  const user = await verifyLogin(req.body.email, req.body.password);
  res.status(user ? 200 : 401).json({ token: user && (await issueToken(user)) });
};

export const byLink: RequestHandler = async (req, res) => {
  res.json({ token: await issueToken({ id: Number(req.params.id) }) });
};

export const whoIs: RequestHandler = async (req, res) => {
  res.json({ email: (await loadCaller(Number(req.params.id)))?.email });
};
`,
  "src/modules/auth/auth.interceptors.ts": `import type { AuthInterceptors } from "../../generated/auth/auth.types.js";

export const beforeUpdateMe: AuthInterceptors["beforeUpdateMe"] = (req, res, next) => {
  res.set("X-Why", req.body.why?.toUpperCase());
  next();
};
`,
};

const password = "a long enough password";
let app: App;
let api: Server;
let prisma: any;
let count = 0;

beforeAll(async () => {
  app = await createApp({ schema, config, files, compilerOptions: { noUnusedLocals: true } });
  [api, prisma] = await Promise.all([app.start(), app.prisma()]);
});

const register = (more: object = {}) =>
  api.post("/api/register", {
    body: { email: `user${++count}@example.com`, password, again: password, ...more },
  });
const logIn = (body: object) => api.post("/api/auth/login", { body, contract: false });
const byLink = (id: number) => api.post(`/api/link/${id}`, { contract: false });
const profile = (token: string) => api.get("/api/profile", { token });

async function newUser() {
  const { id, email } = (await register()).body.data;
  return { id, email, token: (await logIn({ email, password })).body.token };
}

test("the output passes strict tsc", () => app.typecheck());

describe("auth.routes", () => {
  test("moves and disables routes, in the app and in its document", async () => {
    const { token } = await newUser();
    expect((await api.post("/api/auth/signup", { body: {} })).status).toBe(404);
    expect((await profile(token)).status).toBe(200);
    expect((await api.delete("/api/profile", { token })).status).toBe(405);
    expect((await api.delete("/api/auth/logout", { token })).status).toBe(405);
    expect((await api.post("/api/auth/logout", { token })).status).toBe(204);
    expect((await profile(token)).status).toBe(401);
    expect(Object.keys(app.openapi.paths["/api/profile"])).toEqual(["get", "put"]);
    expect(app.openapi.paths["/api/users/me"]).toBeUndefined();
  });

  test("a validator adds checks and keys, and opens no field", async () => {
    const refused = async (more: object) => (await register(more)).body.issues?.[0].path;
    expect(await refused({ password: "too short", again: "too short" })).toBe("password");
    expect(await refused({ again: "another" })).toBe("again");
    expect(await refused({ email: undefined })).toBe("email");
    expect(await refused({ role: "admin" })).toBe("role");
    expect(await refused({ blocked: false })).toBe("blocked");
    expect((await register({ name: " Spaced " })).body.data.name).toBe("Spaced");
    expect((await register()).body.data.name).toBe("Nameless");

    const { schema } =
      app.openapi.paths["/api/register"].post.requestBody.content["application/json"];
    expect(schema.required.sort()).toEqual(["again", "email", "password"]);
    expect(schema.properties.password.minLength).toBe(12);
  });

  test("an update takes no default, and its interceptor sees the validator's keys", async () => {
    const { token } = await newUser();
    const reply = await api.put("/api/profile", { token, body: { why: "because" } });
    expect([reply.body.data.name, reply.headers.get("x-why")]).toEqual(["Nameless", "BECAUSE"]);
  });

  test("a route can have a rate limit", async () => {
    const { token } = await newUser();
    const body = { currentPassword: password, newPassword: `${password} again` };
    const first = await api.post("/api/auth/update-password", { token, body });
    const second = await api.post("/api/auth/update-password", {
      token: first.body.accessToken,
      body,
    });
    expect([first.status, second.status]).toEqual([200, 429]);
  });
});

describe("a login route of the app's own", () => {
  test.each([
    { password: "wrong" },
    { email: "nobody@example.com" },
    { email: { not: "" } },
    { password: 5 },
  ])("is refused with %j", async (wrong) => {
    const { email } = await newUser();
    expect((await logIn({ email, password, ...wrong })).status).toBe(401);
  });

  test("can let in a user who has no password, until one is set", async () => {
    const { id, email } = await prisma.user.create({ data: { email: "linked@example.com" } });
    const { token } = (await byLink(id)).body;
    expect((await profile(token)).body.data.email).toBe(email);
    expect((await logIn({ email, password: `no password: ${email}` })).status).toBe(401);
    await prisma.user.update({ where: { id }, data: { password: "any" } });
    expect((await profile(token)).status).toBe(401);
    expect((await byLink(999)).status).toBe(401);
  });
});

describe("auth.active", () => {
  test("shuts out a blocked user on every way in, and lets them back", async () => {
    const { id, email, token } = await newUser();
    const ways = async () => [
      (await profile(token)).status,
      (await logIn({ email, password })).status,
      (await byLink(id)).status,
      (await api.get(`/api/who/${id}`)).body.email,
    ];
    await prisma.user.update({ where: { id }, data: { blocked: true } });
    expect(await ways()).toEqual([401, 401, 401, undefined]);
    await prisma.user.update({ where: { id }, data: { blocked: false } });
    expect(await ways()).toEqual([200, 200, 200, email]);
  });

  test("reads a field that only admins may write", async () => {
    const { id, token } = await newUser();
    const reply = await api.patch(`/api/users/${id}`, { token, body: { blocked: false } });
    expect([reply.status, reply.body.message]).toEqual([403, "Only an admin may write blocked."]);
  });

  test("shows in routes list", async () => {
    expect((await app.routes("list")).stdout).toContain("counts only if @req_user.blocked=false");
  });
});

test.each([
  [`active: "@req_user.blockd=false"`, "policy-unknown-field", '"blocked"'],
  [`routes: { singup: {} }`, "unknown-option", '"signup"'],
  [`routes: { login: { allow: true } }`, "unknown-option", "allow"],
  [`routes: { logout: { method: "GET" } }`, "bad-value", "not a choice"],
  [`routes: { login: { path: "/in/:id" } }`, "bad-value", "path"],
  [`routes: { login: { path: "/auth/signup" } }`, "duplicate-route", "clashes"],
])("%s is reported", async (option, code, text) => {
  const project = createProject({
    "prisma/schema.prisma": wholeSchema(schema),
    "routes.config.ts": wholeConfig(`{ auth: { ${option} } }`),
  });
  const found = JSON.parse((await project.routes("check", "--json")).stdout);
  expect(found).toMatchObject([{ code, message: expect.stringContaining(text) }]);
});
