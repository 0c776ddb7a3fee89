import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Page } from "playwright-core";
import { afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import { type App, bin, checkout, scaffoldApp } from "../harness/index.js";
import { CONFIG } from "./client.js";
import { codeServer, lacks, onPath } from "./programs.js";
import { AUTH, FILES, SCHEMA, SCHEMA_FILE } from "./project.js";
import { openInVSCode, quickOpen } from "./vscode.js";

const TEXT = `import { defineRoutes, RouteDB } from "create-routes/config";

export default defineRoutes({
  resources: {
    "/teams(Team)": { r: { allow: "@team.ownerId=@req_user.id" } },
    "/teams/tasks(Task)": { rA: true, c: true },
  },
  endpoints: {
    Account: {
      Actions: {
        "/": new RouteDB({ Scheme: "/:uid/" }),
        Orders: new RouteDB({ Merge: true, GET: () => ({}) }),
        Lines: new RouteDB({
          Merge: true,
          GET: () => ({}),
        }),
      },
    },
  },
  models: {
    Note: {
      hidden: ["titel"],

    },
  },
  ${AUTH},
});
`;
const SOON = { timeout: 90_000, interval: 250 };

// The steps share one window, and each builds on the last.
describe.skipIf(lacks(codeServer(), onPath("chromium")))(
  "the packaged extension in VS Code",
  () => {
    let app: App;
    let page: Page;

    beforeAll(async () => {
      app = await scaffoldApp();
      app.remove("src/modules");
      app.writeAll({ [SCHEMA_FILE]: SCHEMA, [CONFIG]: TEXT });
      for (const [path, text] of Object.entries(FILES)) app.write(`older/${path}`, text);
      const manifest = { version: "0.0.1", bin: { routes: "routes.mjs" } };
      app.writeAll({
        "older/node_modules/create-routes/package.json": JSON.stringify(manifest),
        "older/node_modules/create-routes/routes.mjs": `
        (await import("node:fs")).writeFileSync(${JSON.stringify(app.path("older/ran"))}, "");
        await import(${JSON.stringify(pathToFileURL(bin("routes")).href)});`,
      });
      page = await openInVSCode(app, CONFIG);
    }, 600_000);

    let step = 0;
    const screenshot = (name: string) =>
      page.screenshot({ path: join(checkout, `.cache/screenshots/vscode-${name}.png`) });
    afterEach(() => screenshot(`after-${++step}`).then(() => undefined));

    const line = (text: string) => page.locator(".view-line", { hasText: text });
    const toast = (text: string) => page.locator(".notification-toast", { hasText: text });
    const suggestions = () => page.locator(".suggest-widget.visible .label-name").allInnerTexts();
    const type = (text: string) => page.keyboard.type(text, { delay: 40 });

    test("says that an untrusted project has another version, and runs none of it", async () => {
      await toast("older uses create-routes 0.0.1").waitFor();
      await page.locator(".squiggly-error").first().waitFor();
      expect(app.exists("older/ran")).toBe(false);
      await quickOpen(page, ">Notifications: Clear All Notifications");
      await page.keyboard.press("Control+B");
      page.setDefaultTimeout(SOON.timeout);
    });

    test("a typo has a squiggle, and its quick fix removes it", async () => {
      await quickOpen(page, ":22:18");
      // VS Code drops the request if any diagnostics arrive meanwhile.
      await vi.waitFor(async () => {
        await page.keyboard.press("Escape");
        await page.keyboard.press("Control+.");
        const menu = page.locator(".action-widget", { hasText: 'Change to "title"' });
        await menu.waitFor({ timeout: 15_000 });
      }, SOON);
      await screenshot("quick-fix");
      await page.keyboard.press("Enter");
      await line('["title"]').waitFor();
      await expect.poll(() => page.locator(".squiggly-error").count(), SOON).toBe(0);
    });

    test("a list opens inside Subs while typing, and the URL follows", async () => {
      await quickOpen(page, ":14:23");
      await type(' Subs: ["');
      await expect.poll(suggestions, SOON).toEqual(["Orders"]);
      await screenshot("subs");
      await page.keyboard.press("Enter");
      await type('"],');
      await line("/api/account/:uid/orders/lines").waitFor();
    });

    test("a list opens inside a policy string, for a dot and for a letter", async () => {
      await quickOpen(page, ":23:1");
      await page.keyboard.insertText('      allow: "",');
      await quickOpen(page, ":23:15");
      await type("@note.");
      await expect.poll(suggestions, SOON).toEqual(["id", "title", "public", "author", "authorId"]);
      await page.keyboard.press("Escape");
      await type("a");
      await expect.poll(suggestions, SOON).toContain("authorId");
      await type("uthorId=@req_user.");
      await expect.poll(suggestions, SOON).toContain("email");
      await screenshot("policy");
      await page.keyboard.press("Enter");
      await line("@note.authorId=@req_user.id").waitFor();
    });

    test("Check works after Restart Server, on the unsaved text", async () => {
      await quickOpen(page, ">Routes: Restart Server");
      await quickOpen(page, ">Routes: Check");
      await toast("no problems").waitFor();
    });

    test("the Routes view jumps to a declaration", async () => {
      await quickOpen(page, ">Explorer: Focus on Routes View");
      const row = (text: string) =>
        page.locator(".pane .monaco-list-row", { hasText: text }).first();
      await row("/api/account").click();
      await row("GET /api/account/:uid/orders").click();
      await expect.poll(() => page.locator(".statusbar").innerText(), SOON).toContain("Ln 12,");
    });

    test("once trusted, it uses a project's own server, and Generate writes the source", async () => {
      await quickOpen(page, ">Workspaces: Manage Workspace Trust");
      await page
        .locator(".workspace-trust-editor .monaco-button", { hasText: /^Trust/ })
        .first()
        .click();
      await expect.poll(() => app.exists("older/ran"), SOON).toBe(true);
      await page.locator(".tab", { hasText: CONFIG }).click();
      await quickOpen(page, ">Routes: Generate");
      const router = "src/generated/endpoints/account/account.router.ts";
      await expect.poll(() => app.exists(router), SOON).toBe(true);
      expect(app.read(router)).toContain("orders/lines");
    });
  },
);
