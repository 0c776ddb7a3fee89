import { describe, expect, test } from "vitest";
import { succeeded, writeApp } from "../harness/index.js";

const model = (fields: string) =>
  `model Note {\n id Int @id @default(autoincrement())\n ${fields}\n }`;
const schema = model("title String");

const config = `
import { defineRoutes } from "create-routes/config";
import { body } from "./src/input.js";

export default defineRoutes({ routes: { "POST /check": { validation: { body } } } });`;

const VALID = 'import { z } from "zod";\nexport const body = z.object({ a: z.string() });\n';
const bodyOf = (app: ReturnType<typeof writeApp>) =>
  app.openapi.paths["/api/check"].post.requestBody.content["application/json"].schema;

describe("loading validators", () => {
  test.each(["module", "commonjs"])(
    "in a %s project, one sees generated text that is not on disk yet",
    async (type) => {
      const input = `
import { z } from "zod";
import { createNoteBody } from "./generated/note/note.validation.js";

console.log("noise");
setInterval(() => {}, 1000);
void Promise.reject(new Error("A connection failed."));
const tree = z.object({ get children() { return z.array(tree); } });
export const body = createNoteBody.extend({ tree });`;
      const app = writeApp({ schema, config, files: { "src/input.ts": input } });
      app.write("package.json", JSON.stringify({ ...JSON.parse(app.read("package.json")), type }));
      expect(succeeded(await app.routes("gen")).output).not.toContain("noise");
      expect(bodyOf(app).required).toEqual(["title", "tree"]);
      const name = bodyOf(app).properties.tree.$ref.split("/").at(-1);
      expect(app.openapi.components.schemas[name].properties.children.items.$ref).toMatch(name);

      app.write(
        "prisma/schema.prisma",
        app.read("prisma/schema.prisma").replace("title", "heading"),
      );
      succeeded(await app.routes("gen"));
      expect(bodyOf(app).required).toEqual(["heading", "tree"]);
    },
  );

  test.each([
    ["throws", `${VALID}throw new Error("No key.");`, /No key\. \(at src\/input\.ts:3\)/],
    [
      "exits",
      `${VALID}console.error("Bad settings."); process.exit(0);`,
      /exit code 0.*Bad settings/,
    ],
    ["hangs", `${VALID}for (;;);`, /still loading after 3 seconds/],
    [
      "exports something else",
      "export const body = new Map();",
      /neither a zod schema nor a class/,
    ],
  ])(
    "a module that %s is an error that names it, and nothing is written",
    async (name, input, message) => {
      const app = writeApp({ schema, config, files: { "src/input.ts": input } });
      if (name === "hangs") app.env.ROUTES_LOAD_TIMEOUT = "3";
      const { exitCode, output } = await app.routes("gen");
      expect(output).toMatch(/routes\.config\.ts:5: the validator from src\/input\.ts/);
      expect(output).toMatch(message);
      expect([exitCode, app.exists("src/generated"), app.exists("src/modules")]).toEqual([
        1,
        false,
        false,
      ]);
    },
  );

  test("check and list run none", async () => {
    const app = writeApp({ schema, config, files: { "src/input.ts": `${VALID}process.exit(1);` } });
    succeeded(await app.routes("check"));
    expect(succeeded(await app.routes("list")).stdout).toContain("/api/check");
  });
});

describe("an app gets only what it uses", () => {
  const PACKAGES =
    /multer|express-rate-limit|redis|file-type|class-validator|swagger-ui|"compression"/;

  test.each([
    ["{ docs: false }", []],
    ['{ docs: { path: "/notes" } }', []],
    ["{}", ["lib/http/docs-page.ts"]],
  ])("%s", async (config, helpers) => {
    const app = writeApp({ schema, config });
    app.write("package.json", '{ "type": "module" }');
    const { output } = succeeded(await app.routes("gen"));
    const files = app.list("src/generated");
    const optional = /docs-page|uploads|custom|limit|compress|cors|redis|validator|endpoint/;
    expect(files.filter((path) => optional.test(path))).toEqual(helpers);
    const text = output + files.map((path) => app.read(`src/generated/${path}`)).join();
    expect(PACKAGES.exec(text)?.[0]).toBe(helpers.length > 0 ? "swagger-ui" : undefined);
  });
});

test("a stub still compiles when the last custom route is gone", async () => {
  const app = await writeApp({
    schema,
    config: '{ routes: { "GET /reports/:id": {} } }',
  }).prepare();
  app.write("routes.config.ts", "export default {};");
  succeeded(await app.routes("gen"));
  expect(app.list("src/generated/custom")).toEqual(["handlers.ts"]);
  await app.typecheck();
});
