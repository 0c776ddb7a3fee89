import type { IncomingMessage, ServerResponse } from "node:http";

/** What Node gives a whole request by default. */
const FREE_MS = 300_000;
const PERIOD_MS = 60_000;
const LEAST_BYTES = 1024;

/** In place of Node's `requestTimeout`: past five minutes, a body may go on while it keeps coming. */
export function endWhenStalled(req: IncomingMessage, res: ServerResponse): void {
  if (!req.headers["content-length"] && !req.headers["transfer-encoding"]) return;
  const { socket } = req;
  let before = -Infinity;
  const check = (): void => {
    if (req.complete || socket.destroyed) return;
    // While the app has not read what came, the client cannot send more.
    const isMoving = socket.bytesRead - before >= LEAST_BYTES || req.readableLength > 0;
    // After the answer, no size limit applies to the rest of a body.
    const isWanted = !res.writableEnded || before < 0;
    if (isMoving && isWanted) {
      before = socket.bytesRead;
      timer = setTimeout(check, PERIOD_MS).unref();
      return;
    }
    if (!res.headersSent) socket.write("HTTP/1.1 408 Request Timeout\r\nConnection: close\r\n\r\n");
    socket.destroy();
  };
  let timer = setTimeout(check, FREE_MS - PERIOD_MS).unref();
  req.once("close", () => clearTimeout(timer));
}
