import { execSync } from "node:child_process";
import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { after } from "node:test";
import { scratchDatabase } from "./database.js";

process.env.DATABASE_URL = scratchDatabase();
process.env.LOG_LEVEL = "silent";
execSync("npm run db:push", { stdio: ["ignore", "ignore", "inherit"] });

// The app reads its settings as it loads, so it is imported only now.
const { app } = await import("../src/app.js");
const { prisma } = await import("../src/db.js");

const server = app.listen(0, "127.0.0.1");
await once(server, "listening");
const { port } = server.address() as AddressInfo;

after(async () => {
  server.close();
  await prisma.$disconnect();
});

/** Sends a request to the app, which runs on a scratch database. */
export async function send(method: string, path: string, body?: unknown, token?: string) {
  const headers = new Headers();
  if (body !== undefined) headers.set("Content-Type", "application/json");
  if (token) headers.set("Authorization", `Bearer ${token}`);
  const url = `http://127.0.0.1:${port}${path}`;
  const response = await fetch(url, { method, headers, body: JSON.stringify(body) });
  const text = await response.text();
  return { status: response.status, headers: response.headers, body: text && JSON.parse(text) };
}
