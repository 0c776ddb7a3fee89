import type { Server } from "node:http";
import type { AddressInfo } from "node:net";
import type { Express } from "express";
import { serverFor } from "./http.js";
import type { ShutdownOptions } from "./shutdown.js";
import { shutDownOnSignal } from "./shutdown.js";
import { runStartChecks } from "./start-checks.js";

export interface ServeOptions extends ShutdownOptions {
  host: string;
  port: number;
}

/** Serves the app until SIGINT or SIGTERM. Call it once the app is set up. */
export function serve(app: Express, { host, port, ...shutdown }: ServeOptions): Server {
  const server = serverFor(app);
  server.on("error", (error) => {
    console.error(`Cannot listen on ${host}:${port}. Set PORT or HOST. (${error.message})`);
    process.exit(1);
  });
  server.once("listening", () => {
    shutDownOnSignal(server, shutdown);
    const { address, family, port } = server.address() as AddressInfo;
    console.log(`Listening on http://${family === "IPv6" ? `[${address}]` : address}:${port}`);
  });
  runStartChecks().then(
    () => server.listen(port, host),
    (error: Error) => {
      console.error(error.message);
      process.exit(1);
    },
  );
  return server;
}
