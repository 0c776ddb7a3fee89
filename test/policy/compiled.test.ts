import { readFileSync } from "node:fs";
import { inspect } from "node:util";
import { buildSync } from "esbuild";
import { beforeAll, expect, it } from "vitest";
import { Output } from "../../packages/emit/src/print/output.js";
import { Templates } from "../../packages/emit/src/print/template.js";
import {
  callerFunction,
  emitPolicies,
  whereFunction,
} from "../../packages/emit/src/policy/index.js";
import * as core from "../../packages/core/src/index.js";
import { type App, checkout, createApp, wholeConfig } from "../harness/index.js";
import { holds } from "./evaluator.js";
import { drawRules, written } from "./rules.js";
import { populate, schema } from "./world.js";

const seed = Number(process.env.POLICY_SEED ?? 1);
const rules = drawRules(Number(process.env.POLICY_RULES ?? 200), seed, true);
const PARAMS = ["2", "b", "mid", "true", "0.5", "2030-01-01", "9007199254740993"];
const INCLUDE = {
  cover: true,
  org: { include: { members: true } },
  memberships: { include: { org: true, badges: true } },
};

let app: App;
let compiled: Record<string, (user: unknown, params: unknown) => any>;

/** Compiles each rule into `policies.ts`, and gives all of them one signature in `calls.ts`. */
function compile() {
  const resources = rules.map((rule, index) => [
    `/r${index}(Note)`,
    { param: "p", r: { authentication: false, allow: written(rule) } },
  ]);
  const auth = `{ model: "User", role: "role", admin: false, resolve: () => undefined }`;
  const { table, layout, config, findings } = core.analyse(
    "/app",
    core.memoryHost({
      "/app/package.json": app.read("package.json"),
      "/app/src/db.ts": app.read("src/db.ts"),
      "/app/prisma/schema.prisma": app.read("prisma/schema.prisma"),
      "/app/routes.config.ts": wholeConfig(
        `{ auth: ${auth}, resources: ${JSON.stringify(Object.fromEntries(resources))} }`,
      ),
    }),
  );
  expect(findings.diagnostics).toEqual([]);
  const output = new Output(
    table!,
    { ...layout, output: "/app/src/compiled" },
    config,
    new Templates(() => undefined),
  );
  const model = table!.schema.models.find(({ name }) => name === "Note")!;
  const calls = output.file("calls");
  const caller = calls.useType(output.generated("auth/caller", "Caller"));
  for (const { segments, access } of core.allRoutes(table!)) {
    const name = /^\/(r\d+)\//.exec(core.expressPath(segments))?.[1];
    if (!name) continue;
    const request = { file: "policies", caller: "optional" } as const;
    const where = whereFunction(output, {
      ...request,
      name: `${name}Where`,
      model,
      rule: core.fullRule(access),
    });
    const test = callerFunction(output, { ...request, name: `${name}Test`, rule: access.caller });
    const [a, b] = [where, test].map((it) => it.call(calls, { user: "_user", params: "_params" }));
    calls.add(
      `export const ${name} = (_user: ${caller} | undefined, _params: { p: string }) => ({ where: ${a}, mayCall: ${b} });`,
    );
  }
  emitPolicies(output);
  for (const [path, file] of output.sources)
    app.write(`${path.slice("/app/".length)}.ts`, file.print());
}

beforeAll(async () => {
  const compilerOptions = { noUnusedLocals: true, noUnusedParameters: true };
  app = await createApp({ schema });
  compile();
  app.writeAll({
    "tsconfig.json": JSON.stringify({
      compilerOptions: {
        ...JSON.parse(app.read("tsconfig.json")).compilerOptions,
        ...compilerOptions,
      },
      include: ["src/compiled"],
    }),
    "src/compiled/lib/query/condition.ts": readFileSync(
      `${checkout}/templates/lib/query/condition.ts`,
      "utf8",
    ),
    "src/compiled/lib/clock.ts": readFileSync(`${checkout}/templates/lib/clock.ts`, "utf8"),
    "src/compiled/auth/caller.ts": `import type { Prisma } from "../../generated/prisma/client.js";
export type Caller = Prisma.UserGetPayload<{ include: ${JSON.stringify(INCLUDE)} }>;`,
  });
  const { outputFiles } = buildSync({
    entryPoints: [app.path("src/compiled/calls.ts")],
    bundle: true,
    format: "cjs",
    platform: "node",
    external: ["*/db.js"],
    write: false,
  });
  const [module, prisma] = [{ exports: {} }, await app.prisma()];
  new Function("module", "require", outputFiles[0]!.text)(module, (name: string) =>
    name.startsWith("node:") ? process.getBuiltinModule(name) : { prisma },
  );
  compiled = module.exports;
});

it("selects the rows that an independent evaluator selects, alone, negated and nested", async () => {
  const prisma = await app.prisma();
  const { users, notes } = await populate(prisma, seed);
  const callers = await prisma.user.findMany({ include: INCLUDE, orderBy: { id: "asc" } });
  const idsOf = async (where: object) =>
    (await prisma.note.findMany({ where, select: { id: true }, orderBy: { id: "asc" } })).map(
      ({ id }: any) => id,
    );
  const all = notes.map(({ id }) => id);
  let partial = 0;

  for (const [index, rule] of rules.entries()) {
    for (const who of [...users.keys(), -1]) {
      const p = PARAMS[(index + who + 1) % PARAMS.length]!;
      const expected = notes
        .filter((note) => holds(rule, { note, req_user: users[who], p }))
        .map(({ id }) => id);
      const { where, mayCall } = compiled[`r${index}`]!(callers[who], { p });
      const about = `r${index} ${JSON.stringify(written(rule))} for user ${who + 1} with p=${p}: ${inspect(where, { depth: null })}`;

      // Prisma's field references have an `isList` that may be undefined.
      expect(about).not.toMatch(/(?<!isList: )undefined/);
      expect(await idsOf({ id: { gt: 0 }, AND: where }), about).toEqual(expected);
      if (!mayCall) expect(expected, about).toEqual([]);
      if (expected.length > 0 && expected.length < all.length) partial++;
      if (Object.keys(where).length === 0) continue;
      const others = all.filter((id) => !expected.includes(id));
      expect(await idsOf({ NOT: where }), `NOT ${about}`).toEqual(others);
      if (who !== index % users.length) continue;
      expect(await idsOf({ OR: [{ id: 0 }, where] }), `OR ${about}`).toEqual(expected);
      expect(await prisma.user.count({ where: { notes: { some: where } } }), `some ${about}`).toBe(
        new Set(expected.map((id) => notes[id - 1].authorId)).size,
      );
    }
  }
  // Rules that all deny, or all allow, would agree with anything.
  expect(partial).toBeGreaterThan(rules.length);
});

it("passes strict tsc", () => app.typecheck());
