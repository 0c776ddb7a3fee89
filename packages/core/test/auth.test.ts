import { expect, test } from "vitest";
import { allRoutes, analyse, expressPath, memoryHost } from "../src/index.js";

const USER = `
  id           Int     @id @default(autoincrement())
  email        String  @unique
  password     String
  role         String  @default("user")
  tokenVersion Int     @default(0)
  name         String?
  teamId       Int?
  team         Team?   @relation(fields: [teamId], references: [id])`;

function read(auth: string, { user = USER, rest = "" } = {}) {
  const config = `export default { auth: ${auth}, ${rest} }`;
  const schema = `datasource db {\n provider = "postgresql"\n}
model User {${user}\n}
model Team {\n id Int @id\n users User[]\n}`;
  const files = { "/app/prisma/schema.prisma": schema, "/app/routes.config.ts": config };
  const { table, findings } = analyse("/app", memoryHost(files));
  const problems = findings.diagnostics.map(({ severity, code, span, message, hint }) => {
    expect(hint).toBeTruthy();
    return `${severity} ${code} at ${config.slice(span.start, span.end)}: ${message}`;
  });
  return { table: table!, findings, problems, config };
}

test("fields of the usual names need no config", () => {
  const { table, problems } = read("{}", { user: USER.replace("password ", "password_hash ") });
  const { login, role, tokenVersion } = table.auth!;
  expect([login?.username, login?.password, role, tokenVersion].map((it) => it?.name)).toEqual([
    "email",
    "password_hash",
    "role",
    "tokenVersion",
  ]);
  expect(problems).toEqual([]);
});

test.each([
  ["true", "bad-value at true"],
  [`{ model: "Usr" }`, `unknown-model at Usr: .* Did you mean "User"`],
  [`{ usernme: "email" }`, "unknown-option at usernme"],
  [`{ username: "emial" }`, `unknown-field at emial: .* Did you mean "email"`],
  [`{ username: "name" }`, "bad-value at name: .* @unique"],
  [`{ password: "teamId" }`, "bad-value at teamId: .* a String"],
  [`{ password: "email" }`, `bad-value at "email": This field is already the username`],
  [`{ role: "team" }`, "bad-value at team: .* an enum"],
  [`{ tokenVersion: "teamId" }`, "bad-value at teamId: .* a required Int"],
  [`{ signup: ["role"] }`, "bad-value at role: .* their own role"],
  [`{ signup: ["tokenVersion"] }`, "bad-value at tokenVersion"],
  [`{ signup: ["password"] }`, "bad-value at password"],
  [`{ signup: ["team"] }`, "bad-value at team: .* a relation"],
  [`{ signup: "name" }`, `bad-value at "name"`],
  [`{ permissions: "Team" }`, `bad-value at "Team": Team needs a field "role"`],
  [`{ resolve: "header" }`, `bad-value at "header"`],
  [`{ expiresIn: "7d" }`, `bad-value at "7d"`],
  [`{ rateLimit: { max: 0 } }`, "bad-value at 0"],
  [`{ admin: "@req_user.password=x" }`, "policy-type at .* never carries the password"],
])("%s is one error", (auth, expected) => {
  expect(read(auth).problems).toEqual([expect.stringMatching(`^error ${expected}`)]);
});

test.each([
  ["a username that is not unique", USER.replace("@unique", ""), `"email" cannot be the username`],
  ["no password", USER.replace("password ", "word "), "Login needs a password"],
  ["a short column", USER.replace("password     String", "$& @db.VarChar(60)"), "room for a hash"],
  ["a field that signup cannot fill", `${USER}\n plan String`, `Signup has no value for "plan"`],
])("a user model with %s is one error", (_name, user, expected) => {
  expect(read("{}", { user }).problems).toEqual([expect.stringMatching(`^error .*${expected}`)]);
});

test("a required field is fine once signup takes it, or is closed", () => {
  for (const signup of [`["plan"]`, "false"]) {
    expect(read(`{ signup: ${signup} }`, { user: `${USER}\n plan String` }).problems).toEqual([]);
  }
});

test.each([
  [
    `{ signup: ["name", "teamId"] }`,
    { rest: `models: { Team: { allow: "@team.id=@req_user.teamId" } }` },
    "privileged-signup-field at teamId",
  ],
  [
    "{}",
    { user: USER.replace(`"user"`, `"admin"`) },
    "privileged-signup-field .* becomes an admin",
  ],
  ["{}", { user: USER.replace("role ", "job ") }, "bad-value .* nobody can be one"],
  ["{ resolve: () => 1, signup: [] }", {}, "bad-value at signup: .* no effect"],
])("%s with %j is one warning", (auth, more, expected) => {
  expect(read(auth, more).problems).toEqual([expect.stringMatching(`^warning ${expected}`)]);
});

test("completion offers only the fields that would do", () => {
  const { findings, config } = read(`{ username: "email", signup: ["name"] }`);
  const offered = (text: string) =>
    findings.slots
      .find(({ span }) => config.slice(span.start, span.end) === text)!
      .candidates()
      .map(({ name }) => name);
  expect(offered("email")).toEqual(["email"]);
  expect(offered("name")).toEqual(["id", "email", "name", "teamId"]);
});

test("signup: false drops one route, and resolve all", () => {
  const paths = (auth: string) =>
    allRoutes(read(auth).table)
      .filter(({ target }) => target.kind === "auth")
      .map(({ segments }) => expressPath(segments));
  expect(paths("{}")).toHaveLength(7);
  expect(paths("{ signup: false }")).toEqual(paths("{}").filter((it) => it !== "/auth/signup"));
  expect(paths("{ resolve: () => 1 }")).toEqual([]);
});
