import { connect } from "node:net";
import type { Client } from "./postgresql-driver.js";

const CANCEL_REQUEST = 80_877_102;
const CANCEL_LIMIT_MS = 1000;

/**
 * Cancels a query that has gone silent, and closes its connection. The driver's `query_timeout`
 * would keep both, and `statement_timeout` is lost behind a pooler and no help when a server is away.
 */
export function cancelWhenSilent(client: Client, timeoutMs: number): void {
  const { stream } = client.connection;
  stream.setTimeout(timeoutMs).on("timeout", () => {
    if (client.readyForQuery) return;
    // The server's report of the cancellation would pass for a lock conflict, and be retried.
    stream.pause();
    // Closed only afterwards: a pooler forgets the key with the connection.
    requestCancel(client, () => stream.destroy());
  });
}

function requestCancel(
  { host, port, processID, secretKey, connection }: Client,
  done: () => void,
): void {
  const request = Buffer.alloc(16);
  [request.length, CANCEL_REQUEST, processID, secretKey].forEach((word, index) =>
    request.writeInt32BE(word, index * 4),
  );
  // The name could lead to another server by now.
  const socket = host.startsWith("/")
    ? connect(`${host}/.s.PGSQL.${port}`)
    : connect(port, connection.stream.remoteAddress ?? host);
  socket.setTimeout(CANCEL_LIMIT_MS, () => socket.destroy());
  socket
    .on("error", () => {})
    .on("close", done)
    .resume()
    .write(request);
}
