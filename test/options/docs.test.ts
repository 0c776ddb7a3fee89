import { existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Validator } from "@seriousme/openapi-schema-validator";
import { chromium } from "playwright-core";
import { beforeAll, describe, expect, test } from "vitest";
import { newAccount } from "../auth/accounts.js";
import { replay } from "../doc-examples.js";
import { appOf, blocks, filesOf } from "../doc-pages.js";
import {
  type App,
  checkout,
  createApp,
  onCleanUp,
  type Server,
  succeeded,
} from "../harness/index.js";
import { form, pdf, PNG, png, storedFiles } from "./forms.js";

test("the examples of route options and interceptors hold", async () => {
  const files = filesOf("code#interceptors");
  const api = await (await createApp({ ...appOf("config#route-options"), files })).start();
  await replay(api, "config#route-options");
  await replay(api, "code#interceptors");
});

test("the examples of custom routes hold", async () => {
  const app = await createApp(appOf("config#custom-routes"));
  await replay(await app.start(), "config#custom-routes");
  for (const [path, text] of Object.entries(filesOf("config#custom-routes"))) app.write(path, text);
  expect((await (await app.start()).get("/api/reports")).body).toEqual({ year: "all" });
});

test("the example of uploads holds, on a storage of the app's own", async () => {
  const { schema, config } = appOf("config#uploads");
  const app = await createApp({
    schema,
    config: `import { memoryStorage } from "./src/storage.js";\n${config!.replace("uploads: {", '$& storage: memoryStorage, allowedFileTypes: [".pdf"],')}`,
    files: filesOf("config#uploads"),
  });
  const api = await app.start();
  const body = form({ title: "Covered", rating: "9.5", cover: png() });
  const { data } = (await api.post("/api/notes", { body })).body;
  const served = await fetch(`${api.url}/api/uploads${data.cover}`);
  expect([data.rating, Buffer.from(await served.arrayBuffer())]).toEqual([9.5, PNG]);
  expect(storedFiles(app)).toEqual([]);
  const send = (kind: string) => api.post(`/api/uploads/${kind}`, { body: form({ file: pdf() }) });
  expect([(await send("documents")).status, (await send("images")).status]).toEqual([201, 400]);
  expect(await new Validator().validate(app.openapi)).toEqual({ valid: true });
});

describe("the example of OpenAPI", () => {
  const browser = ["/usr/bin/chromium", "/usr/bin/chromium-browser"].find((path) =>
    existsSync(path),
  );
  let app: App;
  let api: Server;
  let token: string;

  beforeAll(async () => {
    app = await createApp(appOf("config#openapi"));
    api = await app.start();
    ({ token } = await newAccount(api, "owner"));
  });

  test("a client made from the document compiles and calls the app", async () => {
    expect(await new Validator().validate(app.openapi)).toEqual({ valid: true });
    const [, , ...args] = blocks("config#openapi", "sh")[0]!.split("\n")[0]!.split(" ");
    const tool = join(checkout, "node_modules/openapi-typescript/bin/cli.js");
    succeeded(await app.run(process.execPath, [tool, ...args]));
    app.write("src/client.ts", blocks("config#openapi", "ts")[1]!);
    await app.build();
    const { wordsInNewNote } = await import(pathToFileURL(app.path("dist/client.js")).href);
    expect(await wordsInNewNote(api.url, token)).toBe(3);
  });

  test.runIf(browser || process.env.CI)(
    "the page asks no other host, and sends a request with a token",
    async () => {
      const running = await chromium.launch({ executablePath: browser });
      onCleanUp(() => running.close());
      const page = await running.newPage({ viewport: { width: 1200, height: 1000 } });
      page.setDefaultTimeout(120_000);
      const hosts = new Set<string>();
      const errors: string[] = [];
      page.on("request", (request) => hosts.add(new URL(request.url()).origin));
      page.on("console", (message) => message.type() === "error" && errors.push(message.text()));

      await page.goto(`${api.url}/api/docs`);
      await page.getByRole("button", { name: "Authorize", exact: true }).click();
      await page.getByLabel("auth-bearer-value").fill(token);
      await page.getByRole("button", { name: "Apply credentials" }).first().click();
      await page.getByRole("button", { name: "Close" }).first().click();
      const list = page.locator("#operations-Note-findManyNote");
      await list.locator(".opblock-summary-control").click();
      await list.getByRole("button", { name: "Try it out" }).click();
      await list.getByPlaceholder("title").fill("First");
      const answer = page.waitForResponse(/\/api\/notes/);
      await list.getByRole("button", { name: "Execute" }).click();
      const response = await answer;
      await list.locator(".live-responses-table").waitFor();
      if (process.env.SCREENSHOT)
        await page.screenshot({ path: process.env.SCREENSHOT, fullPage: true });

      // The page must fill in no filter of its own.
      expect(new URL(response.url()).search).toBe("?filterMode=OR&limit=30&total=true&title=First");
      expect([response.status(), await page.title()]).toEqual([200, "Notes"]);
      expect([[...hosts], errors]).toEqual([[api.url], []]);
    },
  );
});
