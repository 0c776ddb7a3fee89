import { beforeAll, expect, test } from "vitest";
import { MODELS } from "../../packages/core/test/checks/models.js";
import { createApp, type Server } from "../harness/index.js";
import { type Caller, signUp } from "./callers.js";

const OWNER = `"@page.ownerId=@req_user.id"`;
const UNAPPROVED = `"@page.status!=approved"`;

/** One config with a gap of each kind, or with each closed as its warning advises. */
function config(isMended: boolean) {
  const either = (gap: string, mended: string) => (isMended ? mended : gap);
  const after = either(UNAPPROVED, `{ and: [${OWNER}, ${UNAPPROVED}] }`);
  return `{
    auth: {},
    strict: ${isMended},
    models: {
      User: { findOne: { allow: true } },
      Page: {
        allow: ${OWNER},
        allowAfter: ${after},
        ${either("", `createOne: { allowAfter: ${after} },`)}
        findOne: { allow: true },
        findMany: { allow: "@req_user.id=in=@page.teams.leadId" },
      },
      Team: { allow: "@team.leadId=@req_user.id", ${either("", `readOnly: ["pages"]`)} },
      Tag: { findMany: { allow: true }, ${either("", "findOne: { allow: true }")} },
      Space: { allow: "@space.ownerId=@req_user.id" },
      Memo: { allow: false },
      Secret: { allow: true },
      Box: { allow: true, ${either("", `hidden: ["secrets"]`)} },
    },
    resources: {
      "/spaces(Space)": { r: {}, d: ${either("true", "{}")} },
      "/memos(Memo)": { r: ${either("true", "{}")} },
    },
  }`;
}

const schema = `${MODELS}
model Memo {
  id Int @id @default(autoincrement())
}

model Box {
  id      Int      @id @default(autoincrement())
  secrets Secret[]
}

model Secret {
  id    Int @id @default(autoincrement())
  boxId Int
  box   Box @relation(fields: [boxId], references: [id])
}`;

const interceptors = (...names: string[]) => `import type { RequestHandler } from "express";
const refuse: RequestHandler = (_req, res) => void res.sendStatus(403);
${names.map((name) => `export const before${name} = refuse;`).join("\n")}`;

async function serve(isMended: boolean) {
  const guarded = ["FindMany", "DeleteOne", ...(isMended ? ["DeleteMany"] : [])];
  const app = await createApp({
    schema,
    config: config(isMended),
    files: { "src/modules/secret/secret.interceptors.ts": interceptors(...guarded) },
  });
  const api = await app.start();
  const callers = await signUp(app, api, "owner", "other");
  return { app, api, prisma: await app.prisma(), ...callers };
}

interface World {
  api: Server;
  prisma: any;
  owner: Caller;
  other: Caller;
}

let open: Awaited<ReturnType<typeof serve>>;
let mended: typeof open;
beforeAll(async () => {
  open = await serve(false);
  mended = await serve(true);
});

test("routes check reports each gap, as an error under strict, and none once they are closed", async () => {
  const check = async ({ app }: typeof open) => {
    const { stdout, exitCode } = await app.routes("check", "--json");
    const found = JSON.parse(stdout).map((it: any) => `${it.severity} ${it.code}`);
    return { exitCode, found: found.sort() };
  };
  const all = (severity: string) => [
    ...Array(6).fill(`${severity} access-gap`),
    `${severity} unused-rule`,
    "warning unreadable-relation",
  ];
  expect(await check(open)).toEqual({ exitCode: 0, found: all("warning").sort() });
  expect(await check(mended)).toEqual({ exitCode: 0, found: [] });

  const lenient = open.app.read("routes.config.ts");
  open.app.write("routes.config.ts", lenient.replace("strict: false", "strict: true"));
  expect(await check(open)).toEqual({ exitCode: 1, found: all("error") });
  expect((await open.app.routes("gen")).exitCode).toBe(1);
});

const newSecret = ({ prisma }: World) => prisma.secret.create({ data: { box: { create: {} } } });
const newPage = ({ prisma, owner }: World) => prisma.page.create({ data: { ownerId: owner.id } });

/** Each attempt gives its status, which is listed for the open and for the mended app. */
test.each<[string, number[], (world: World) => Promise<{ status: number }>]>([
  [
    "a bulk delete",
    [200, 403],
    async (it) => it.api.delete(`/api/secrets/many?id=${(await newSecret(it)).id}`, it.other),
  ],
  [
    "an include",
    [200, 400],
    async (it) => it.api.get(`/api/boxes/${(await newSecret(it)).boxId}?fields=+secrets`, it.other),
  ],
  [
    "a create",
    [201, 403],
    ({ api, owner: { id, token } }) =>
      api.post("/api/pages", { token, body: { ownerId: id, status: "approved" } }),
  ],
  [
    "a bulk create",
    [201, 403],
    ({ api, owner: { id, token } }) =>
      api.post("/api/pages/many", { token, body: [{ ownerId: id, status: "approved" }] }),
  ],
  [
    "handing a row on",
    [200, 403],
    async (it) =>
      it.api.patch(`/api/pages/${(await newPage(it)).id}`, {
        token: it.owner.token,
        body: { ownerId: it.other.id },
      }),
  ],
  [
    "the far end of a link",
    [201, 400],
    async (it) =>
      it.api.post("/api/teams", {
        token: it.other.token,
        body: { leadId: it.other.id, pages: { connect: [{ id: (await newPage(it)).id }] } },
      }),
  ],
  [
    "d: true",
    [200, 403],
    async ({ api, prisma, owner, other }) => {
      const { id } = await prisma.space.create({ data: { ownerId: owner.id } });
      return api.delete(`/api/spaces/${id}`, other);
    },
  ],
  [
    "r: true",
    [200, 403],
    async ({ api, prisma, other }) =>
      api.get(`/api/memos/${(await prisma.memo.create({ data: {} })).id}`, other),
  ],
  [
    "linking to a model without a read rule",
    [403, 201],
    async ({ api, prisma, owner }) => {
      const { id } = await prisma.tag.create({ data: { name: "news" } });
      const body = { ownerId: owner.id, tags: { connect: [{ id }] } };
      return api.post("/api/pages", { token: owner.token, body });
    },
  ],
])("the advice changes the answer to %s: %j", async (_, statuses, attempt) => {
  expect([(await attempt(open)).status, (await attempt(mended)).status]).toEqual(statuses);
});
