import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { createApp, type Server } from "../harness/index.js";
import { SERVICE_IMPORT, SERVICE_ROUTE, serviceRouteFiles } from "../harness/service-route.js";
import { drawGuards, type Guards, schemaFor, STATUSES } from "./drawn-guards.js";

const seed = Number(process.env.POLICY_SEED ?? 1);
const models = drawGuards(Number(process.env.POLICY_RULES ?? 12), seed * 1000);
const TRIALS = 12;

const users = [1, 2, 3].map((id) => ({ id, tenant: id === 3 ? 2 : 1 }));
const values = fc.record({
  tenant: fc.constantFrom(0, 1, 1, 1, 2),
  status: fc.constantFrom("draft", "draft", ...STATUSES),
  ownerId: fc.constantFrom(1, 1, 2, 3),
  teamId: fc.constantFrom(1, 2, 3),
});
const trial = fc.record({
  user: fc.constantFrom(users[0]!, ...users),
  stored: fc.array(values, { minLength: 2, maxLength: 4 }),
  added: fc.array(values, { minLength: 2, maxLength: 3 }),
  changed: fc.subarray(["tenant", "status", "ownerId", "teamId"], { minLength: 1, maxLength: 2 }),
});

let api: Server;
let prisma: any;

beforeAll(async () => {
  const named = <T>(key: (index: number) => string, part: (guards: Guards) => T) =>
    JSON.stringify(Object.fromEntries(models.map((it, index) => [key(index), part(it)])));
  const app = await createApp({
    schema: schemaFor(models.length),
    config: `import { defineRoutes } from "create-routes/config";
${SERVICE_IMPORT}
export default defineRoutes({
  auth: { model: "User", admin: false, resolve: (req) => Number(req.get("x-user")) },
  models: {
    User: { findOne: { allow: true } },
    ...${named(
      (index) => `Item${index}`,
      ({ model }) => ({
        ...model,
        path: `items${models.findIndex((it) => it.model === model)}`,
        writable: ["ownerId", "teamId"].filter((name) => !(name in (model.set ?? {}))),
      }),
    )},
  },
  resources: {
    "/teams(Team)": { r: true },
    ...${named(
      (index) => `/teams/items${index}(Item${index})`,
      ({ resource }) => resource,
    )},
  },
  routes: { ${SERVICE_ROUTE} },
});`,
    files: serviceRouteFiles(models.map((_, index) => `item${index}`)),
  });
  [api, prisma] = await Promise.all([app.start({ contract: false }), app.prisma()]);
  await prisma.user.createMany({ data: users });
  await prisma.team.createMany({ data: [1, 2, 3].map((id) => ({ id })) });
});

const only = (row: object, keep: (name: string) => boolean) =>
  Object.fromEntries(Object.entries(row).filter(([name]) => keep(name)));

/** Each model in each of its trials, with the means to try a write on the trial's rows. */
function* trials() {
  for (const [index, guards] of models.entries()) {
    const table = prisma[`item${index}`];
    const isSent = (name: string) => !(name in (guards.model.set ?? {}));
    const options = { seed: seed + index, numRuns: TRIALS, unbiased: true };
    for (const { user, stored, added, changed } of fc.sample(trial, options)) {
      const before = stored.map((row, at) => ({ id: at + 1, ...row }));
      const headers = { "x-user": String(user.id) };
      yield {
        guards,
        user,
        before,
        index,
        rows: added.map((row, at) => ({ id: at + 11, ...only(row, isSent) })),
        changes: {
          status: added[0]!.status,
          ...only(added[0]!, (it) => isSent(it) && changed.includes(it)),
        },
        about: JSON.stringify({ ...guards, user, before, added, changed }),
        /** Sends the requests in turn, and gives their answers and the rows that they leave. */
        async attempt(...requests: [method: string, path: string, body?: unknown][]) {
          await prisma.$transaction([table.deleteMany(), table.createMany({ data: before })]);
          const replies = [];
          for (const [method, path, body] of requests) {
            replies.push(await api.request(method, `/api/${path}`, { headers, body }));
          }
          for (const { status, text } of replies)
            expect([200, 201, 204, 403, 404], text).toContain(status);
          const isDone = replies.every(({ status }) => status < 300);
          return { replies, isDone, left: await table.findMany({ orderBy: { id: "asc" } }) };
        },
      };
    }
  }
}

test("a bulk write allows nothing that its rows, written singly, would not", async () => {
  const seen = { POST: [0, 0], PATCH: [0, 0], DELETE: [0, 0] };
  for (const { index, before, rows, changes, attempt, about } of trials()) {
    const bodies = { POST: rows, PATCH: changes, DELETE: undefined };
    for (const method of ["POST", "PATCH", "DELETE"] as const) {
      const path = `items${index}`;
      const filter = method === "POST" ? "" : "?id__gt=0";
      const bulk = await attempt([method, `${path}/many${filter}`, bodies[method]]);
      if (!bulk.isDone) expect(bulk.left, about).toEqual(before);
      const ids: number[] = bulk.replies[0]!.body.data?.map(({ id }: any) => id).sort() ?? [];
      seen[method][Number(ids.length > 0)]!++;
      if (ids.length === 0) continue;
      const singly = await attempt(
        ...(method === "POST"
          ? rows.map((row): [string, string, unknown] => [method, path, row])
          : ids.map((id): [string, string, unknown] => [method, `${path}/${id}`, bodies[method]])),
      );
      expect([singly.isDone, singly.left], `${method} ${about}`).toEqual([true, bulk.left]);
    }
  }
  // Or the draw would prove little.
  expect(Math.min(...Object.values(seen).flat()), JSON.stringify(seen)).toBeGreaterThan(3);
});

test("no write leaves the caller's tenant, or overrides set", async () => {
  let done = 0;
  for (const { index, guards, user, before, rows, changes, attempt, about } of trials()) {
    if (guards.tenancy === "none" && !guards.setsTeam) continue;
    const [path, { teamId }] = [`items${index}`, before[0]!];
    const nested = (row: object) => only(row, (name) => name !== "teamId");
    const [create, update] = [{ data: rows[0] }, { where: { id: 1 }, data: changes }];
    const writes: [string, string, unknown][] = [
      ["POST", path, rows[0]],
      ["POST", `${path}/many`, rows],
      ["POST", `teams/${teamId}/${path}`, nested(rows[0]!)],
      ["POST", `call/item${index}/createOne`, { args: create }],
      ["PATCH", `${path}/1`, changes],
      ["PATCH", `${path}/many?id__gt=0`, changes],
      ["PUT", `teams/${teamId}/${path}/1`, nested(changes)],
      ["POST", `call/item${index}/updateOne`, { args: update }],
    ];
    const isOpen = (row: any) =>
      guards.tenancy === "none" ||
      row.tenant === user.tenant ||
      (guards.tenancy === "shared" && row.tenant === 0);
    for (const write of writes) {
      const { left, isDone } = await attempt(write);
      done += Number(isDone);
      const written = left.filter(
        (row: any) => !expect.objectContaining(row).asymmetricMatch(before[row.id - 1] ?? {}),
      );
      for (const row of written) {
        const told = `${JSON.stringify(write)} ${about}`;
        expect([row, before[row.id - 1] ?? row].map(isOpen), told).toEqual([true, true]);
        if (guards.setsTeam && row.id > 10) expect(row.teamId, told).toBe(user.tenant);
      }
    }
  }
  expect(done).toBeGreaterThan(50);
});
