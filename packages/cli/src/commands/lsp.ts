import { serveOnStdio } from "@create-routes/lsp";

export function lsp(): void {
  // Standard output carries the protocol, so nothing else may print there.
  console.log = console.info = console.error;
  serveOnStdio();
}
