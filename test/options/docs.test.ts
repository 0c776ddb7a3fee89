import { existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Validator } from "@seriousme/openapi-schema-validator";
import { chromium } from "playwright-core";
import { beforeAll, describe, expect, test } from "vitest";
import { newAccount } from "../auth/accounts.js";
import { appOf, blocks, replay } from "../doc-examples.js";
import {
  type App,
  checkout,
  createApp,
  onCleanUp,
  type Server,
  succeeded,
} from "../harness/index.js";
import { form, pdf, PNG, png, storedFiles } from "./forms.js";

test("the examples of route options hold", async () => {
  await replay(await (await createApp(appOf("route-options"))).start(), "route-options");
});

test("the examples of custom routes hold", async () => {
  const [config, handler] = blocks("custom-routes", "ts");
  const app = await createApp({ ...appOf("route-options"), config });
  await replay(await app.start(), "custom-routes");
  app.write("src/modules/reports/get-reports-by-year.handler.ts", handler!);
  expect((await (await app.start()).get("/api/reports")).body).toEqual({ year: "all" });
});

test("the example of uploads holds, on a storage of the app's own", async () => {
  const [config, storage] = blocks("uploads", "ts");
  const app = await createApp({
    ...appOf("uploads"),
    config: `import { memoryStorage } from "./src/storage.js";\n${config!.replace("uploads: {", '$& storage: memoryStorage, allowedFileTypes: [".pdf"],')}`,
    files: { "src/storage.ts": storage! },
  });
  const api = await app.start();
  const { data } = (await api.post("/api/products", { body: form({ price: "9.5", cover: png() }) }))
    .body;
  const served = await fetch(`${api.url}/api/uploads${data.cover}`);
  expect([data.price, Buffer.from(await served.arrayBuffer())]).toEqual([9.5, PNG]);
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
    app = await createApp(appOf("openapi"));
    api = await app.start();
    ({ token } = await newAccount(api, "owner"));
  });

  test("a client made from the document compiles and calls the app", async () => {
    expect(await new Validator().validate(app.openapi)).toEqual({ valid: true });
    const [, , ...args] = blocks("openapi", "sh")[0]!.split("\n")[0]!.split(" ");
    const tool = join(checkout, "node_modules/openapi-typescript/bin/cli.js");
    succeeded(await app.run(process.execPath, [tool, ...args]));
    app.write("src/client.ts", blocks("openapi", "ts")[1]!);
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
      expect(new URL(response.url()).search).toBe("?filterMode=OR&limit=30&title=First");
      expect([response.status(), await page.title()]).toEqual([200, "Notes"]);
      expect([[...hosts], errors]).toEqual([[api.url], []]);
    },
  );
});
