import { cpSync, readdirSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { execa } from "execa";
import { root } from "./workspace.js";

// Inside the checkout, the app finds the workspace's packages and needs no install of its own.
const folder = join(root, ".cache/demo");
const bin = (name) => join(root, `packages/cli/bin/${name}.js`);
const env = { DATABASE_URL: "file:./dev.db", HOST: "127.0.0.1" };

function isFree(port) {
  return new Promise((resolve) => {
    const probe = createServer().on("error", () => resolve(false));
    probe.listen(port, env.HOST, () => probe.close(() => resolve(true)));
  });
}

async function serve() {
  const PORT = process.env.PORT ?? ((await isFree(3000)) ? "3000" : "0");
  const server = execa(process.execPath, ["--import", "tsx", "src/server.ts"], {
    cwd: folder,
    env: { ...env, PORT },
    stdout: ["pipe", "inherit"],
    stderr: "inherit",
    buffer: false,
    reject: false,
  });
  void server.then(({ exitCode }) => process.exit(exitCode));
  return new Promise((resolve) => {
    server.stdout.on("data", (chunk) => {
      const url = /Listening on (\S+)/.exec(String(chunk))?.[1];
      if (url) resolve(url);
    });
  });
}

async function create(url, row) {
  const headers = { "Content-Type": "application/json" };
  const response = await fetch(url, { method: "POST", headers, body: JSON.stringify(row) });
  if (!response.ok) throw new Error(`POST ${url}: ${await response.text()}`);
  return (await response.json()).data;
}

const examples = readdirSync(join(root, "examples"));
const [example] = process.argv.slice(2);
if (example && !examples.includes(example)) {
  console.error(`There is no example "${example}". Choose from: ${examples.join(", ")}.`);
  process.exit(2);
}

const routes = (...args) => execa(process.execPath, [bin("routes"), ...args], { cwd: folder, env });

console.log(`Scaffolding the example in ${folder}`);
rmSync(folder, { recursive: true, force: true });
const flags = ["--yes", "--no-auth", "--no-install", "--no-git"];
await execa(process.execPath, [bin("create-routes"), folder, ...flags]);
if (example) {
  for (const path of ["src/generated", "src/modules"])
    rmSync(join(folder, path), { recursive: true });
  cpSync(join(root, "examples", example), folder, { recursive: true });
  await routes("gen");
}
await routes("db", "push");

const url = await serve();
if (example) {
  console.log(`\nOpen ${url}/api/docs, and stop the server with Ctrl+C.\n`);
} else {
  const author = await create(`${url}/api/users`, { email: "author@example.com", name: "Author" });
  for (const title of ["Read src/generated", "Edit routes.config.ts"]) {
    await create(`${url}/api/notes`, { title, authorId: author.id });
  }
  console.log(
    `\nTry this, and stop the server with Ctrl+C:\n\n  curl "${url}/api/notes?search=read"\n`,
  );
}
