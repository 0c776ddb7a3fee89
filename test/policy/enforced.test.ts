import { beforeAll, expect, it } from "vitest";
import { type App, createApp, type Server } from "../harness/index.js";
import { holds } from "./evaluator.js";
import { drawRules, written } from "./rules.js";
import { hasLists, populate, schema } from "./world.js";

const seed = Number(process.env.POLICY_SEED ?? 1);
const rules = drawRules(Number(process.env.POLICY_RULES ?? 24), seed + 1000, false);

let app: App;
let api: Server;
let prisma: any;
let world: Awaited<ReturnType<typeof populate>>;

beforeAll(async () => {
  const resources = rules.map((rule, index) => [
    `/r${index}(Note)`,
    { authentication: false, allow: written(rule), rA: {}, r: {}, c: {}, u: {} },
  ]);
  app = await createApp({
    schema,
    config: `{
      rateLimit: false,
      auth: {
        model: "User",
        role: "role",
        admin: false,
        resolve: (req) => (req.get("x-user") ? { id: Number(req.get("x-user")) } : undefined),
      },
      models: {
        User: { findOne: { authentication: false } },
        Org: { findOne: { authentication: false } },
      },
      resources: ${JSON.stringify(Object.fromEntries(resources))},
    }`,
  });
  prisma = await app.prisma();
  world = await populate(prisma, seed);
  api = await app.start({ contract: false });
});

/** Each rule for each caller, the anonymous one included, with a note to try it on. */
function* trials() {
  let turn = 0;
  for (const [index, rule] of rules.entries()) {
    for (const user of [...world.users, undefined]) {
      yield {
        path: `/api/r${index}`,
        headers: user ? { "x-user": String(user.id) } : undefined,
        allows: (note: object) => holds(rule, { note, req_user: user }),
        about: `r${index} ${JSON.stringify(written(rule))} for user ${user?.id}`,
        note: world.notes[turn++ % world.notes.length],
        other: world.notes[(turn * 5) % world.notes.length],
      };
    }
  }
}

const outcome = (status: number) => (status === 401 || status === 403 ? "denied" : status);

it("lists and finds the rows that an independent evaluator allows", async () => {
  for (const { path, headers, allows, about, note } of trials()) {
    const expected = world.notes.filter(allows).map(({ id }) => id);
    const list = await api.get(`${path}?fields=id&sort=id`, { headers });
    if (outcome(list.status) === "denied") expect(expected, about).toEqual([]);
    else {
      expect(
        list.body.data?.map(({ id }: any) => id),
        about,
      ).toEqual(expected);
      expect(list.body.total, about).toBe(expected.length);
    }
    const one = await api.get(`${path}/${note.id}`, { headers });
    expect(outcome(one.status), about).toBe(allows(note) ? 200 : "denied");
  }
});

it("updates a row only if the evaluator allows it before and after", async () => {
  for (const { path, headers, allows, about, note, other } of trials()) {
    const pick = ({ views, title, orgId, authorId }: any) => ({ views, title, orgId, authorId });
    const isAllowed =
      allows(note) && allows({ ...note, ...pick(other), org: other.org, author: other.author });
    const { status } = await api.patch(`${path}/${note.id}`, { headers, body: pick(other) });
    expect(outcome(status), `${about}: note ${note.id} like ${other.id}`).toBe(
      isAllowed ? 200 : "denied",
    );

    const where = { id: note.id };
    expect(pick(await prisma.note.findUnique({ where })), about).toEqual(
      pick(isAllowed ? other : note),
    );
    if (isAllowed) await prisma.note.update({ where, data: pick(note) });
  }
});

it("creates a row only if the evaluator allows it as stored", async () => {
  for (const { path, headers, allows, about, note } of trials()) {
    const { org, author, tags, cover, ...values } = note;
    const body = {
      ...values,
      id: 1000,
      big: note.big?.toString() ?? null,
      price: note.price?.toString() ?? null,
    };
    if (!hasLists) for (const name of ["words", "levels"]) delete body[name];
    const isAllowed = allows({ ...note, tags: [], cover: null });
    const { status } = await api.post(path, { headers, body });
    expect(outcome(status), `${about}: like note ${note.id}`).toBe(isAllowed ? 200 : "denied");
    const { count } = await prisma.note.deleteMany({ where: { id: 1000 } });
    expect(count, about).toBe(Number(isAllowed));
  }
});
