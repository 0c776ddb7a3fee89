import { subscribe } from "node:diagnostics_channel";
import { Server, type AddressInfo } from "node:net";
import { app } from "./app.js";
import { prisma } from "./db.js";
import { env } from "./env.js";
import { serverFor } from "./http.js";
import { log } from "./log.js";

const SHUTDOWN_LIMIT_MS = 10_000;
const IDLE_GRACE_MS = 500;

const server = serverFor(app);

server.on("error", (error) => {
  console.error(`Cannot listen on ${env.HOST}:${env.PORT}. Set PORT or HOST. (${error.message})`);
  process.exit(1);
});

server.listen(env.PORT, env.HOST, () => {
  const { address, family, port } = server.address() as AddressInfo;
  console.log(`Listening on http://${family === "IPv6" ? `[${address}]` : address}:${port}`);
});

/** Takes no new connection, answers every request that has arrived, and then exits. */
async function shutDown(signal: NodeJS.Signals): Promise<void> {
  // Ctrl+C under `npm start` arrives twice.
  if (!server.listening) return;
  log.info({ signal }, "shutting down");
  setTimeout(() => {
    log.error("requests were still running at the shutdown limit");
    process.exit(1);
  }, SHUTDOWN_LIMIT_MS);

  // `server.close()` would cut idle connections at once, losing any request on its way over one.
  server.prependListener("request", (_req, res) => res.setHeader("Connection", "close"));
  // They are cut once no answer has gone out for a while, and all waiting requests have been read.
  const sweep = setInterval(() => setImmediate(() => server.closeIdleConnections()), IDLE_GRACE_MS);
  subscribe("http.server.response.finish", () => sweep.refresh());
  await new Promise((resolve) => Server.prototype.close.call(server, resolve));

  await prisma.$disconnect();
  process.exit(0);
}

process.on("SIGINT", shutDown);
process.on("SIGTERM", shutDown);
