import { beforeAll, expect, it } from "vitest";
import { createApp, type Server } from "../harness/index.js";
import { SERVICE_IMPORT, SERVICE_ROUTE, serviceRouteFiles } from "../harness/service-route.js";
import { holds } from "./evaluator.js";
import { drawRules, written } from "./rules.js";
import { hasLists, populate, schema } from "./world.js";

const seed = Number(process.env.POLICY_SEED ?? 1);
const rules = drawRules(Number(process.env.POLICY_RULES ?? 16), seed + 2000, false);

let api: Server;
let prisma: any;
let world: Awaited<ReturnType<typeof populate>>;

/** A service ORs the rules of all routes. The caller's `pick` opens one of them, or a pair. */
const picksOf = (index: number) => [index, 100 + (index >> 1)];

beforeAll(async () => {
  const resources = rules.map((rule, index) => [
    `/r${index}(Note)`,
    {
      allow: { and: [`@req_user.pick=in=${picksOf(index)}`, written(rule)] },
      ...{ rA: {}, r: {}, c: {}, u: {} },
    },
  ]);
  const app = await createApp({
    schema: schema.replace("model User {", "$&\n  pick Int @default(-1)"),
    config: `import { defineRoutes } from "create-routes/config";
${SERVICE_IMPORT}
export default defineRoutes({
  auth: { model: "User", role: "role", admin: false, resolve: (req) => Number(req.get("x-user")) },
  models: { User: { findOne: { allow: true } }, Org: { findOne: { allow: true } } },
  resources: ${JSON.stringify(Object.fromEntries(resources))},
  routes: { ${SERVICE_ROUTE} },
});`,
    files: serviceRouteFiles(["note"]),
  });
  prisma = await app.prisma();
  world = await populate(prisma, seed);
  api = await app.start({ contract: false });
});

function* trials() {
  let turn = 0;
  for (const pick of new Set(rules.flatMap((_, index) => picksOf(index)))) {
    const open = rules.filter((_, index) => picksOf(index).includes(pick));
    for (const user of world.users.filter(({ id }) => (id + pick) % 2 === 0)) {
      const headers = { "x-user": String(user.id) };
      yield {
        async call(operation: string, args: object) {
          const body = { as: { pick }, args };
          const reply = await api.post(`/api/call/note/${operation}`, { headers, body });
          return { status: reply.status, data: reply.body.data };
        },
        /** Whether one of the open routes allows all of these notes. */
        allows: (...notes: object[]) =>
          open.some((rule) => notes.every((note) => holds(rule, { note, req_user: user }))),
        about: `${JSON.stringify(open.map(written))} for user ${user.id}`,
        note: world.notes[turn++ % world.notes.length],
        other: world.notes[(turn * 5) % world.notes.length],
      };
    }
  }
}

const select = { id: true };

it("a service lists, counts and finds the rows that the evaluator allows", async () => {
  for (const { call, allows, about, note } of trials()) {
    const expected = world.notes.filter((it) => allows(it)).map(({ id }) => ({ id }));
    const list = await call("findMany", { select });
    expect(list.status === 403 ? [] : list.data, about).toEqual(expected);
    expect((await call("count", {})).data ?? 0, about).toBe(expected.length);
    const one = await call("findOne", { where: { id: note.id }, select });
    expect(one.status, about).toBe(allows(note) ? 200 : 403);
  }
});

it("a service updates a row only if one route allows it both before and after", async () => {
  const pick = ({ views, title, orgId, authorId }: any) => ({ views, title, orgId, authorId });
  for (const { call, allows, about, note, other } of trials()) {
    const isAllowed = allows(note, {
      ...note,
      ...pick(other),
      org: other.org,
      author: other.author,
    });
    const where = { id: note.id };
    const { status } = await call("updateOne", { where, data: pick(other), select });
    expect(status, `${about}: note ${note.id} like ${other.id}`).toBe(isAllowed ? 200 : 403);
    const stored = await prisma.note.findUnique({ where });
    expect(pick(stored), about).toEqual(pick(isAllowed ? other : note));
    if (isAllowed) await prisma.note.update({ where, data: pick(note) });
  }
});

it("a service creates a row only if the evaluator allows it as stored", async () => {
  for (const { call, allows, about, note } of trials()) {
    const { org, author, tags, cover, ...values } = note;
    const wide = { big: note.big?.toString() ?? null, price: note.price?.toString() ?? null };
    const data = { ...values, ...wide, id: 1000 };
    if (!hasLists) for (const name of ["words", "levels"]) delete data[name];
    const isAllowed = allows({ ...note, tags: [], cover: null });
    const { status } = await call("createOne", { data, select });
    expect(status, `${about}: like note ${note.id}`).toBe(isAllowed ? 200 : 403);
    const { count } = await prisma.note.deleteMany({ where: { id: 1000 } });
    expect(count, about).toBe(Number(isAllowed));
  }
});
