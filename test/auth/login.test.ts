import { decodeJwt, SignJWT, UnsecuredJWT } from "jose";
import { beforeAll, describe, expect, test } from "vitest";
import { type App, createApp, type Server, testDatabase } from "../harness/index.js";
import { bcryptHash, logIn, newAccount, PASSWORD, statusOfMe, tokenOf } from "./accounts.js";

const schema = `
model User {
  id           Int     @id @default(autoincrement())
  email        String  @unique
  passwordHash String?
  name         String?
  phone        String?
  secret       String  @default("kept")
  role         String  @default("user")
  tokenVersion Int     @default(0)
  teamId       Int?
  team         Team?   @relation(fields: [teamId], references: [id])
  notes        Note[]
}
model Team {
  id     Int     @id @default(autoincrement())
  isOpen Boolean
  users  User[]
}
model Note {
  id       Int    @id @default(autoincrement())
  title    String
  authorId Int?
  author   User?  @relation(fields: [authorId], references: [id], onDelete: Cascade)
}`;

const config = `{
  auth: { signup: ["name", "phone", "teamId"] },
  models: {
    User: { hidden: ["email", "phone", "secret"], findOne: { allow: true }, findMany: { allow: true } },
    Team: { findOne: { authentication: false, allow: "@team.isOpen=true" } },
    Note: { authentication: false },
  },
}`;

const interceptors = `
import type { AuthInterceptors } from "../../generated/auth/auth.types.js";
import { HttpError } from "../../generated/lib/http-error.js";

export const beforeSignup: AuthInterceptors["beforeSignup"] = (req, _res, next) => {
  if (req.body.email.startsWith("admin")) req.body.role = "admin";
  next();
};
export const afterLogin: AuthInterceptors["afterLogin"] = (req, _res, next) => {
  next(req.user?.name === "Suspended" ? new HttpError(403, "Suspended", "Suspended.") : undefined);
};
export const onLoginError: AuthInterceptors["onLoginError"] = (error, _req, res, next) => {
  res.setHeader("X-Failed", "login");
  next(error);
};
export const afterGetMe: AuthInterceptors["afterGetMe"] = (req, res, next) => {
  res.setHeader("X-Caller", Object.keys(req.user).join());
  res.setHeader("X-Email", res.locals.data.data.email);
  next();
};
export const afterLogout: AuthInterceptors["afterLogout"] = (req, res, next) => {
  res.setHeader("X-Left", req.user.id);
  next();
};
`;

const ownRouter = `
import { Router } from "express";
import { identify, requireAdmin, requireLogin } from "./generated/auth/caller.js";

// As @types/passport declares them.
declare global {
  namespace Express {
    interface User {}
    interface Request { user?: User | undefined }
  }
}

export const own = Router();
own.get("/own/twice/:word", identify, requireLogin, (req, res) => {
  const email: string | undefined = req.user?.email;
  res.json({ email, word: req.params.word.toUpperCase() });
});
own.get("/own/admin", requireAdmin, (_req, res) => res.json({}));
`;

let app: App;
let api: Server;
let prisma: any;
let admin: Awaited<ReturnType<typeof newAccount>>;
let member: typeof admin;

beforeAll(async () => {
  const files = { "src/modules/auth/auth.interceptors.ts": interceptors, "src/own.ts": ownRouter };
  app = await createApp({ schema, config, files, recordSql: true });
  const mounted = app.read("src/app.ts").replace("app.use(routes);", "app.use(own, routes);");
  app.write("src/app.ts", `${mounted}\nimport { own } from "./own.js";`);
  api = await app.start({ env: { CORS_ORIGINS: "https://app.example.com" } });
  prisma = await app.prisma();
  admin = await newAccount(api, "admin");
  member = await newAccount(api, "member", { name: "Member", phone: "1" });
});

const stored = async (id: number) => (await prisma.user.findUnique({ where: { id } })).passwordHash;
const signUp = (body: object) => api.post("/api/auth/signup", { body });

if (testDatabase === "sqlite")
  test("the output, typed interceptors and an own router pass tsc, strict or not", async () => {
    await app.typecheck();
    await app.typecheck("--strict", "false");
  });

describe("signup and /users/me", () => {
  test("show the caller their hidden username and signup fields, and no other hidden field", async () => {
    const sent = { email: "shown@example.com", name: "Shown", phone: "2" };
    const made = await signUp({ ...sent, password: PASSWORD });
    expect(made.body).toEqual({
      data: { ...sent, id: expect.any(Number), role: "user", teamId: null },
    });
    const token = await tokenOf(api, sent.email);
    expect((await api.get("/api/users/me", { token })).body).toEqual(made.body);
    const other = await api.get(`/api/users/${made.body.data.id}`, { token: member.token });
    expect(other.body.data).not.toHaveProperty("email");
    expect(other.body.data).not.toHaveProperty("phone");
    expect(await stored(made.body.data.id)).toMatch(/^\$scrypt\$v=1\$ln=14,r=8,p=5\$/);
  });

  test.each([
    { role: "admin" },
    { tokenVersion: 5 },
    { passwordHash: "x" },
    { id: 99 },
    { notes: { create: { title: "x" } } },
    { team: { update: { isOpen: true } } },
    { name: { set: "x" } },
  ])("refuse %j", async (extra) => {
    const made = await signUp({ email: "refused@example.com", password: PASSWORD, ...extra });
    const changed = await api.patch("/api/users/me", { token: member.token, body: extra });
    for (const { status, body } of [made, changed]) {
      expect([status, body.issues[0].path]).toEqual([400, Object.keys(extra)[0]]);
    }
  });

  test.each([
    ["password", { password: "short" }],
    ["password", { password: "x".repeat(1025) }],
    ["email", { email: "" }],
    ["email", { email: "a\0b" }],
    ["email", { email: { contains: "@" } }],
  ])("signup names a bad %s", async (path, change) => {
    const { status, body } = await signUp({
      email: "a@example.com",
      password: PASSWORD,
      ...change,
    });
    expect([status, body.issues[0].path]).toEqual([400, path]);
  });

  test("a taken name is a conflict", async () => {
    const { status, body } = await signUp({ email: member.email, password: PASSWORD });
    expect([status, body.issues[0].path]).toEqual([409, "email"]);
  });

  test("an update changes only the signup fields that it names", async () => {
    const { token } = member;
    const { body } = await api.patch("/api/users/me", { token, body: { phone: "3" } });
    expect(body.data).toMatchObject({ name: "Member", phone: "3" });
    for (const change of [{ email: "b@example.com" }, { password: PASSWORD }]) {
      expect((await api.patch("/api/users/me", { token, body: change })).status).toBe(400);
    }
  });

  test("a foreign key must point at a row that the caller may read", async () => {
    const open = await prisma.team.create({ data: { isOpen: true } });
    const closed = await prisma.team.create({ data: { isOpen: false } });
    for (const [teamId, made, changed] of [
      [closed.id, 403, 403],
      [999, 403, 403],
      [open.id, 201, 200],
    ]) {
      const body = { teamId };
      expect(
        (await signUp({ email: "team@example.com", password: PASSWORD, ...body })).status,
      ).toBe(made);
      expect((await api.patch("/api/users/me", { token: member.token, body })).status).toBe(
        changed,
      );
    }
  });

  test.each([
    "users/me?fields=passwordHash",
    "users/me?fields=secret",
    "users?fields=passwordHash",
    "users?sort=passwordHash",
    "notes?author__passwordHash__startsWith=$",
  ])("%s is no side door", async (path) => {
    expect((await api.get(`/api/${path}`, { token: admin.token })).status).toBe(400);
  });

  test("neither an include nor req.user has the hash", async () => {
    const { token } = member;
    const note = await prisma.note.create({ data: { title: "x", authorId: member.id } });
    const { body, text } = await api.get(`/api/notes/${note.id}?fields=+author`, { token });
    expect(body.data.author.name).toBe("Member");
    expect(text).not.toContain("scrypt");
    const { headers } = await api.get("/api/users/me", { token });
    expect(headers.get("x-caller")).toBe("id,email,name,phone,secret,role,tokenVersion,teamId");
    expect(headers.get("x-email")).toBe(member.email);
  });
});

describe("login", () => {
  test("answers alike for a wrong password, an unknown name and an account without password", async () => {
    await prisma.user.create({ data: { email: "none@example.com" } });
    await prisma.user.create({ data: { email: "plain@example.com", passwordHash: "wrong" } });
    const names = [member.email, "nobody@example.com", "none@example.com", "plain@example.com"];
    for (const { status, body, headers } of await Promise.all(
      names.map((name) => logIn(api, name, "wrong")),
    )) {
      expect([status, body]).toEqual([
        401,
        { code: "WrongCredentials", message: "The name or the password is wrong." },
      ]);
      expect([headers.get("set-cookie"), headers.get("x-failed")]).toEqual([null, "login"]);
    }
  });

  test("takes a password as it was typed, however its accents are composed", async () => {
    for (const [sent, typed] of [
      ["@req_user.id", "@req_user.id"],
      ["caf\u00e9 au lait", "cafe\u0301 au lait"],
    ]) {
      const email = `${sent!.length}-${sent![0]}@example.com`;
      await signUp({ email, password: sent });
      expect((await logIn(api, email, typed)).status).toBe(200);
    }
  });

  test("that an after-interceptor refuses gives neither token nor cookie", async () => {
    await signUp({ email: "suspended@example.com", password: PASSWORD, name: "Suspended" });
    const body = { email: "suspended@example.com", password: PASSWORD };
    const { status, headers } = await api.post("/api/auth/login", { body, contract: false });
    expect([status, headers.get("set-cookie")]).toEqual([403, null]);
  });

  test("accepts a bcrypt hash and upgrades it, keeping the sessions of both kinds", async () => {
    const email = "bcrypt@example.com";
    const passwordHash = bcryptHash(PASSWORD, 4).replace("$2b$", "$2y$");
    const { id } = await prisma.user.create({ data: { email, passwordHash } });
    expect((await logIn(api, email, "wrong")).status).toBe(401);
    expect(await stored(id)).toBe(passwordHash);
    const racing = await Promise.all([tokenOf(api, email), tokenOf(api, email)]);
    expect(await stored(id)).toMatch(/^\$scrypt\$/);
    for (const token of [...racing, await tokenOf(api, email)])
      expect(await statusOfMe(api, token)).toBe(200);
  });

  test.each([
    ["scrypt", () => stored(member.id)],
    ["bcrypt", () => bcryptHash(PASSWORD, 11)],
  ])("lets other requests finish while it checks %s hashes", async (kind, hash) => {
    const email = `busy-${kind}@example.com`;
    await prisma.user.create({ data: { email, passwordHash: await hash() } });
    let isDone = false;
    const logins = Promise.all([1, 2, 3].map(() => tokenOf(api, email))).finally(
      () => (isDone = true),
    );
    let finishedFirst = 0;
    // A blocked loop would let about one request through for each hash, or each slice of one.
    for (; !isDone; finishedFirst++) await api.get("/");
    await logins;
    expect(finishedFirst).toBeGreaterThan(25);
  });
});

describe("a token ends", () => {
  test("at logout, on every device", async () => {
    const { id, email, token } = await newAccount(api, "leaving");
    const second = await tokenOf(api, email);
    const { status, headers } = await api.delete("/api/auth/logout", { token });
    expect([status, headers.get("x-left")]).toEqual([204, String(id)]);
    expect(headers.get("set-cookie")).toMatch(/^access_token=;.*1970/);
    expect([await statusOfMe(api, token), await statusOfMe(api, second)]).toEqual([401, 401]);
    expect(await statusOfMe(api, await tokenOf(api, email))).toBe(200);
  });

  test("at update-password, which gives a new one", async () => {
    const { email, token } = await newAccount(api, "changing");
    const update = (currentPassword: string, newPassword: string) =>
      api.post("/api/auth/update-password", { token, body: { currentPassword, newPassword } });
    expect((await update("wrong", "another password")).body.issues[0].path).toBe("currentPassword");
    expect((await update(PASSWORD, "short")).body.issues[0].path).toBe("newPassword");
    const { body } = await update(PASSWORD, "another password");
    expect([await statusOfMe(api, token), await statusOfMe(api, body.accessToken)]).toEqual([
      401, 200,
    ]);
    expect((await logIn(api, email)).status).toBe(401);
    await tokenOf(api, email, "another password");
  });

  test("when an admin sets the password, even to the same, singly or in bulk", async () => {
    const { id, email } = await newAccount(api, "reset");
    for (const path of [`/api/users/${id}`, `/api/users/many?id=${id}`]) {
      const token = await tokenOf(api, email);
      const { status, text } = await api.patch(path, {
        token: admin.token,
        body: { passwordHash: PASSWORD },
      });
      expect([status, text.includes("passwordHash")]).toEqual([200, false]);
      expect(await stored(id)).toMatch(/^\$scrypt\$/);
      expect(await statusOfMe(api, token)).toBe(401);
    }
  });

  test("with its account, and stays dead when the id is used again", async () => {
    const { id, email, token } = await newAccount(api, "deleted");
    expect((await api.delete("/api/users/me", { token })).status).toBe(204);
    expect([await statusOfMe(api, token), (await logIn(api, email)).status]).toEqual([401, 401]);
    await prisma.user.create({ data: { id, email, passwordHash: await stored(member.id) } });
    expect(await statusOfMe(api, token)).toBe(401);
  });

  test("unless it is signed with the secret, by HS256, and has not expired", async () => {
    const claims = decodeJwt(member.token);
    const sign = (change: object, alg = "HS256", secret = app.env.JWT_SECRET) =>
      new SignJWT({ ...claims, ...change }).setProtectedHeader({ alg }).sign(Buffer.from(secret!));
    expect(await statusOfMe(api, await sign({}))).toBe(200);
    const bad = [
      "garbage",
      new UnsecuredJWT(claims).encode(),
      await sign({}, "HS512"),
      await sign({}, "HS256", "another secret"),
      await sign({ exp: 1 }),
      await sign({ exp: undefined }),
      await sign({ sub: "abc" }),
      await sign({ sub: String(admin.id) }),
    ];
    for (const token of bad) {
      const { status, headers } = await api.get("/api/users/me", { token });
      expect([status, headers.get("www-authenticate")]).toEqual([401, "Bearer"]);
      expect((await api.get("/api/notes", { token })).status).toBe(200);
    }
  });
});

test("model routes hash each password that they create, and no client writes tokenVersion", async () => {
  const { token } = admin;
  const row = (name: string) => ({ email: `${name}@example.com`, passwordHash: PASSWORD });
  await api.post("/api/users", { token, body: row("one") });
  const rows = [row("two"), row("three"), { email: "four@example.com", passwordHash: null }];
  const { body } = await api.post("/api/users/many", { token, body: rows });
  const [two, three, four] = await Promise.all(body.data.map(({ id }: any) => stored(id)));
  expect([two === three, four]).toEqual([false, null]);
  await Promise.all(["one", "two", "three"].map((name) => tokenOf(api, `${name}@example.com`)));
  for (const change of [{ tokenVersion: 0 }, { passwordHash: "x".repeat(1025) }]) {
    expect((await api.patch(`/api/users/${member.id}`, { token, body: change })).status).toBe(400);
  }
});

describe("the cookie", () => {
  const withCookie = (more = {}) => ({ cookie: `a=b; access_token=${member.token}`, ...more });

  test("is HttpOnly and SameSite, and the reply is not cached", async () => {
    const { headers, body } = await logIn(api, member.email);
    const attributes = headers
      .get("set-cookie")!
      .split("; ")
      .filter((it) => !it.startsWith("Expires"));
    expect(attributes).toEqual([
      `access_token=${body.accessToken}`,
      "Max-Age=604800",
      "Path=/",
      "HttpOnly",
      "SameSite=Lax",
    ]);
    expect(headers.get("cache-control")).toBe("no-store");
  });

  test("yields to a Bearer token, even a bad one, but not to another scheme", async () => {
    const me = (authorization: string) =>
      api.get("/api/users/me", { headers: withCookie({ authorization }) });
    expect((await me(`bearer ${admin.token}`)).body.data.id).toBe(admin.id);
    expect((await me("Bearer bad")).status).toBe(401);
    expect((await me("Basic eDp5")).body.data.id).toBe(member.id);
  });

  test.each([
    [{}, 200],
    [{ "sec-fetch-site": "same-origin" }, 200],
    [{ "sec-fetch-site": "same-site", origin: "https://app.example.com" }, 200],
    [{ "sec-fetch-site": "same-site", origin: "https://other.example.com" }, 403],
    [{ "sec-fetch-site": "cross-site" }, 403],
    [{ origin: "https://example.org" }, 403],
    [{ origin: "null" }, 403],
  ])("writes with %j: %i", async (from, status) => {
    const headers = withCookie(from);
    expect((await api.patch("/api/users/me", { headers, body: {} })).status).toBe(status);
    expect((await api.get("/api/users/me", { headers })).status).toBe(200);
    expect(
      (await api.patch("/api/users/me", { headers, body: {}, token: member.token })).status,
    ).toBe(200);
  });

  test("writes from the app's own origin, and is not set for another", async () => {
    const headers = withCookie({ origin: api.url });
    expect((await api.patch("/api/users/me", { headers, body: {} })).status).toBe(200);
    const foreign = await logIn(api, member.email, PASSWORD, { origin: "https://example.org" });
    expect([foreign.status, foreign.headers.get("set-cookie")]).toEqual([200, null]);
  });
});

describe("@req_user in a body", () => {
  const post = (body: unknown, path = "/api/notes") =>
    api.post(path, { token: member.token, body });

  test("is replaced in a row, and in each row of a bulk create", async () => {
    const row = { title: "@req_user.name", authorId: "@req_user._id" };
    const expected = { title: "Member", authorId: member.id };
    expect((await post(row)).body.data).toMatchObject(expected);
    expect((await post([row, row], "/api/notes/many")).body.data).toMatchObject([
      expected,
      expected,
    ]);
  });

  test.each([
    ["\\@req_user.name", "@req_user.name"],
    ["\\\\@req_user.name", "\\@req_user.name"],
    ["ask @req_user.name", "ask @req_user.name"],
    ["@req_user.name said", "@req_user.name said"],
  ])("%s is stored as %s", async (title, expected) => {
    expect((await post({ title })).body.data.title).toBe(expected);
  });

  test.each(["email", "passwordHash", "nothing", "constructor", "team.id"])(
    "cannot name %s",
    async (field) => {
      const { status, body } = await post({ title: `@req_user.${field}` });
      expect([status, body.issues]).toEqual([
        400,
        [{ path: "title", message: `The caller has no field "${field}".` }],
      ]);
    },
  );

  test("needs a login", async () => {
    expect((await api.post("/api/notes", { body: { title: "@req_user.name" } })).status).toBe(401);
  });
});

test("an own router uses the same guards, which load the caller once", async () => {
  const { token } = member;
  let reply: any;
  const sql = await app.sqlDuring(async () => (reply = await api.get("/own/twice/hi", { token })));
  expect([reply.body, sql.length]).toEqual([{ email: member.email, word: "HI" }, 1]);
  const statuses = [undefined, token, admin.token].map(
    async (it) => (await api.get("/own/admin", { token: it })).status,
  );
  expect(await Promise.all(statuses)).toEqual([401, 403, 200]);
});

describe("JWT_SECRET", () => {
  test.each([
    undefined,
    "short",
    "a".repeat(64),
    "password12".repeat(4),
    "change-me-to-a-long-random-string-0123456789",
  ])("%s keeps production from starting", async (JWT_SECRET) => {
    const env = { NODE_ENV: "production", JWT_SECRET };
    await expect(app.start({ env, built: true })).rejects.toThrow(
      /JWT_SECRET .*production needs a strong one/,
    );
  });

  test("a strong one starts production, which shares tokens and has Secure cookies", async () => {
    const production = await app.start({ env: { NODE_ENV: "production" }, built: true });
    expect(await statusOfMe(production, member.token)).toBe(200);
    expect((await logIn(production, member.email)).headers.get("set-cookie")).toContain("; Secure");
    await production.stop();
  });

  test("development works without one, and says what that means", async () => {
    const development = await app.start({ env: { JWT_SECRET: undefined }, built: true });
    expect(await statusOfMe(development, await tokenOf(development, member.email))).toBe(200);
    expect(await statusOfMe(development, member.token)).toBe(401);
    await development.waitForLog(/JWT_SECRET is not set/);
    await development.stop();
  });
});
