import { join } from "node:path";
import { chromium, type Page } from "playwright-core";
import { checkout, createProject, onCleanUp, type Project, succeeded } from "../harness/index.js";
import { codeServer, onPath } from "./programs.js";

const SETTINGS = {
  "security.workspace.trust.startupPrompt": "never",
  "security.workspace.trust.banner": "never",
  "typescript.disableAutomaticTypeAcquisition": true,
  "npm.fetchOnlinePackageInfo": false,
  "json.schemaDownload.enable": false,
  "extensions.autoCheckUpdates": false,
  "git.enabled": false,
  "files.autoSave": "off",
  "workbench.startupEditor": "none",
  "workbench.colorTheme": "Default Dark Modern",
  // On a busy machine these close a pair only now and then.
  "editor.autoClosingBrackets": "never",
  "editor.autoClosingQuotes": "never",
  "editor.minimap.enabled": false,
  "editor.stickyScroll.enabled": false,
  "editor.scrollBeyondLastLine": false,
  "breadcrumbs.enabled": false,
  "remote.autoForwardPorts": false,
};
const FLAGS = [
  ...["--bind-addr", "127.0.0.1:0", "--auth", "none"],
  ...["--disable-telemetry", "--disable-update-check", "--disable-proxy"],
];

/** Packages the extension, installs it in a fresh VS Code, and opens a file in an untrusted folder. */
export async function openInVSCode(project: Project, file: string): Promise<Page> {
  const home = createProject({ "data/code-server/User/settings.json": JSON.stringify(SETTINGS) });
  home.env = {
    XDG_DATA_HOME: home.path("data"),
    XDG_CONFIG_HOME: home.path("config"),
    XDG_CACHE_HOME: home.path("cache"),
    EXTENSIONS_GALLERY: "{}",
  };
  const node = async (...args: string[]) => succeeded(await home.run(process.execPath, args));
  await node(join(checkout, "packages/vscode-extension/build.js"), "routes.vsix");
  await node(codeServer()!, "--install-extension", home.path("routes.vsix"));

  const server = home.spawn(process.execPath, [codeServer()!, ...FLAGS]);
  // Unlike the harness's SIGKILL, this lets it end its own children.
  onCleanUp(() => server.kill() && server);
  const host = await new Promise<string>((resolve, reject) => {
    server.stdout.on("data", (chunk) => {
      const found = /listening on http:\/\/(127\.0\.0\.1:\d+)/.exec(String(chunk))?.[1];
      if (found) resolve(found);
    });
    void server.then(({ all }) => reject(new Error(all)));
  });

  const browser = await chromium.launch({ executablePath: onPath("chromium") });
  onCleanUp(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1000, height: 760 } });
  page.setDefaultTimeout(180_000);
  await page.route(
    (url) => url.protocol.startsWith("http") && url.host !== host,
    (route) => route.abort(),
  );
  const payload = JSON.stringify([["openFile", `vscode-remote://${host}${project.path(file)}`]]);
  await page.goto(`http://${host}/?${new URLSearchParams({ folder: project.root, payload })}`);
  return page;
}

/** Runs a command from the palette, or with `:line:column` moves the cursor. */
export async function quickOpen(page: Page, text: string) {
  await page.keyboard.press("F1");
  await page.locator(".quick-input-box input").fill(text);
  const label = text.startsWith(">") ? text.slice(1) : `Go to line ${text.split(":")[1]}`;
  await page.locator(".quick-input-list .monaco-list-row.focused", { hasText: label }).waitFor();
  await page.keyboard.press("Enter");
}
