import { createServer, IncomingMessage, type Server, ServerResponse } from "node:http";
import type { Express } from "express";
import { endWhenStalled } from "./slow-requests.js";

/** In place of the server that `app.listen()` would make. Call it once the app is set up. */
export function serverFor(app: Express): Server {
  // Express swaps the prototype of every request and response, which makes V8 slow with them.
  // Born with the right one, they need no swap.
  class Request extends IncomingMessage {}
  class Response<Sent extends IncomingMessage> extends ServerResponse<Sent> {}
  app.request = Object.setPrototypeOf(Request.prototype, app.request) as Express["request"];
  app.response = Object.setPrototypeOf(Response.prototype, app.response) as Express["response"];

  const options = {
    IncomingMessage: Request,
    ServerResponse: Response,
    // A proxy must be the first to drop an idle connection, or it may send a request into a closing one.
    keepAliveTimeout: 65_000,
    // Node's limit on a whole request would end a long upload. Without it, headers need their own.
    requestTimeout: 0,
    headersTimeout: 60_000,
  };
  return createServer(options, app).on("request", endWhenStalled);
}
