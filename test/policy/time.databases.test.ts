import { beforeAll, expect, test } from "vitest";
import { type App, checksTypes, createApp, type Server, testDatabase } from "../harness/index.js";
import { SERVICE_IMPORT, SERVICE_ROUTE, serviceRouteFiles } from "../harness/service-route.js";

const hasDays = testDatabase !== "sqlite";

const schema = `
model Invite {
  id        Int      @id
  sentAt    DateTime
  expiresAt DateTime
  file      String?
}

model Offer {
  id      Int      @id
  lastDay DateTime ${hasDays ? "@db.Date" : ""}
}

model Now {
  id   Int     @id
  open Boolean
}`;

const config = `import { setTimeout as sleep } from "node:timers/promises";
import { defineRoutes } from "create-routes/config";
${SERVICE_IMPORT}

export default defineRoutes({
  models: {
    Invite: {
      set: { sentAt: "@now", expiresAt: "@now+7d" },
      filter: "@invite.expiresAt>@now",
      uploads: { type: "single", field: "file" },
      middleware: [(_req, res, next) => void sleep(5).then(() => res.set("X-Later", String(Date.now())) && next())],
      createOne: { allow: "@invite.sentAt=@now" },
      deleteOne: { allow: "@invite.sentAt>@now-15m" },
    },
    Offer: { allow: "@offer.lastDay>=@now" },
    Now: { allow: "@now.open=true" },
  },
  routes: {
    ${SERVICE_ROUTE},
    "GET /past": { allow: "@now<2001-01-01", handler: (_req, res) => res.json({}) },
  },
});`;

const DAY = 86_400_000;
const from = (ms: number) => new Date(Date.now() + ms);
let app: App;
let api: Server;
let prisma: any;

beforeAll(async () => {
  app = await createApp({ schema, config, files: serviceRouteFiles(["invite"]) });
  [api, prisma] = await Promise.all([app.start(), app.prisma()]);
});

if (checksTypes) test("the output passes strict tsc", () => app.typecheck());

test("a rule and set read one instant, from the start of the request", async () => {
  const form = new FormData();
  form.set("id", "2");
  form.set("file", new Blob(["text"]), "a.txt");
  for (const body of [{ id: 1 }, form]) {
    const { status, headers, body: answer } = await api.post("/api/invites", { body });
    const [sent, expires] = [answer.data.sentAt, answer.data.expiresAt].map(Date.parse);
    expect([status, expires! - sent!]).toEqual([201, 7 * DAY]);
    expect(sent).toBeLessThan(Number(headers.get("x-later")));
  }
  const body = { args: { data: { id: 3 } } };
  expect((await api.post("/api/call/invite/createOne", { body })).status).toBe(200);
});

test("rows come and go with the time", async () => {
  await prisma.invite.createMany({
    data: [
      { id: 11, sentAt: from(-60_000), expiresAt: from(-1000) },
      { id: 12, sentAt: from(-20 * 60_000), expiresAt: from(DAY) },
      { id: 13, sentAt: from(-60_000), expiresAt: from(DAY) },
    ],
  });
  const statuses = [];
  for (const id of [11, 12, 13]) statuses.push((await api.delete(`/api/invites/${id}`)).status);
  expect(statuses).toEqual([404, 403, 204]);
  expect((await api.get("/api/past")).status).toBe(403);
});

test.runIf(hasDays)("against a date column, the whole of today counts", async () => {
  const today = () => new Date().setUTCHours(0, 0, 0, 0);
  const start = today();
  await prisma.offer.createMany({
    data: [-1, 0, 1].map((id) => ({ id, lastDay: new Date(start + id * DAY) })),
  });
  const ids = (await api.get("/api/offers")).body.data.map(({ id }: any) => id);
  // Midnight may have come in between.
  expect(today() === start ? [[0, 1]] : [[0, 1], [1]]).toContainEqual(ids);
});

test("a model called Now keeps its meaning", async () => {
  await prisma.now.createMany({ data: [true, false].map((open, id) => ({ id, open })) });
  expect((await api.get("/api/nows")).body.data).toEqual([{ id: 0, open: true }]);
});
