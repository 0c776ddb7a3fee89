import { subscribe } from "node:diagnostics_channel";
import type { Server } from "node:http";
import { Server as TcpServer } from "node:net";

const SHUTDOWN_LIMIT_MS = 10_000;
const IDLE_GRACE_MS = 500;

export interface ShutdownOptions {
  log?: { info(fields: object, message: string): void; error(message: string): void };
  /** Runs after the last answer, before the process exits. */
  onClose?: () => unknown;
}

/** On SIGINT or SIGTERM: takes no new connection, answers every request that has arrived, and exits. */
export function shutDownOnSignal(server: Server, { log, onClose }: ShutdownOptions): void {
  async function shutDown(signal: NodeJS.Signals): Promise<void> {
    // Ctrl+C under `npm start` arrives twice.
    if (!server.listening) return;
    log?.info({ signal }, "shutting down");
    setTimeout(() => {
      log?.error("requests were still running at the shutdown limit");
      process.exit(1);
    }, SHUTDOWN_LIMIT_MS);
    await drain(server);
    await onClose?.();
    process.exit(0);
  }
  for (const signal of ["SIGINT", "SIGTERM"] as const) {
    process.on(signal, () => void shutDown(signal));
  }
}

function drain(server: Server): Promise<unknown> {
  // `server.close()` would cut idle connections at once, losing any request on its way over one.
  server.prependListener("request", (_req, res) => res.setHeader("Connection", "close"));
  // They are cut once no answer has gone out for a while, and all waiting requests have been read.
  const sweep = setInterval(() => setImmediate(() => server.closeIdleConnections()), IDLE_GRACE_MS);
  subscribe("http.server.response.finish", () => sweep.refresh());
  return new Promise((resolve) => TcpServer.prototype.close.call(server, resolve));
}
