import type { Server } from "node:http";
import type { AddressInfo } from "node:net";
import type { Express } from "express";
import { serverFor } from "./http.js";
import type { ShutdownOptions } from "./shutdown.js";
import { shutDownOnSignal } from "./shutdown.js";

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
  server.listen(port, host, () => {
    const { address, family, port } = server.address() as AddressInfo;
    console.log(`Listening on http://${family === "IPv6" ? `[${address}]` : address}:${port}`);
  });
  shutDownOnSignal(server, shutdown);
  return server;
}
