import { cpSync } from "node:fs";
import { defaultPath, parseSchema, readSchemaFiles, toPosix } from "@create-routes/core";
import { Validator } from "@seriousme/openapi-schema-validator";
import { beforeAll, describe, expect, test } from "vitest";
import { diskHost } from "../packages/cli/src/disk/disk-host.js";
import { type App, createProject, realSchemas, scaffoldApp, type Server } from "./harness/index.js";
import { isThorough, succeeded } from "./harness/index.js";
import { RowMaker } from "./harness/row-maker.js";

test.skipIf(realSchemas.length === 0)("REAL_SCHEMAS holds Prisma schemas", () => {
  expect(realSchemas.filter(({ path }) => !dataModel(path))).toEqual([]);
});

function dataModel(path: string) {
  return parseSchema(readSchemaFiles(toPosix(path), diskHost)).model!;
}

const fieldCount = ({ path }: { path: string }) =>
  dataModel(path).models.flatMap((model) => model.fields).length;
const [largest] = [...realSchemas].sort((a, b) => fieldCount(b) - fieldCount(a));

for (const { name, path } of realSchemas) {
  const { provider, models } = dataModel(path);

  describe(name, () => {
    test("generates unedited, with a valid OpenAPI document", async () => {
      const project = createProject({ "package.json": '{ "type": "module" }' });
      cpSync(path, project.path("prisma"), { recursive: true });
      succeeded(await project.routes("gen"));
      const document = JSON.parse(project.read("src/generated/openapi.json"));
      expect(await new Validator().validate(document)).toEqual({ valid: true });
      expect(Object.keys(document.paths).length).toBeGreaterThanOrEqual(models.length);
    });

    const isServed = provider !== "mongodb" && provider !== "sqlserver";
    const isCompiled = isThorough || provider !== "postgresql" || name === largest?.name;
    describe.runIf(isServed && isCompiled)("as a new app", () => {
      let app: App;
      let api: Server;
      beforeAll(async () => {
        app = await scaffoldApp("--no-auth", "--schema", path);
        if (provider === "sqlite") {
          api = await (await app.prepare()).start();
        } else {
          await app.generateClient();
        }
      });

      if (name === largest?.name) {
        test("passes strict tsc in a 2 GB heap", () => app.build("--noEmit"), 900_000);
      } else {
        test("passes a strict type check", () => app.typecheck());
      }

      if (provider !== "sqlite") return;
      test.each(models.filter((model) => model.isCreatable))(
        "creates, reads, filters, updates and deletes a row of $name",
        async (model) => {
          const collection = `/api/${defaultPath(model)}`;
          const maker = new RowMaker(api, app.openapi);
          const [row] = [await maker.create(model), await maker.create(model)];
          const key = model.key!.fields.map((field) => [field.name, String(row[field.name])]);
          const url = [collection, ...key.map(([, value]) => encodeURIComponent(value!))].join("/");
          expect((await api.get(url)).body.data).toEqual(row);

          const filter = new URLSearchParams([...key, ["filterMode", "AND"]]);
          const found = await api.get(`${collection}?${filter}`);
          expect(found.body).toMatchObject({ total: 1, data: [row] });

          const change = await maker.change(model);
          const updated = await api.patch(url, { body: change });
          expect(updated.status, updated.text).toBe(200);
          // Straight from the database, since the changed field may be a hidden one.
          const table = (await app.prisma())[model.name.replace(/^./, (c) => c.toLowerCase())];
          const where = Object.fromEntries(key.map(([field]) => [field, row[field!]]));
          expect(await table.count({ where: { AND: [where, change] } })).toBe(1);

          expect((await api.delete(url)).status).toBe(204);
          expect((await api.get(url)).status).toBe(404);
        },
      );
    });
  });
}
