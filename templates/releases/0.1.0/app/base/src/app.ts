// First, so that .env is loaded before any other module reads a setting.
import { env } from "./env.js";

import compression from "compression";
import cors from "cors";
import express from "express";
import helmet from "helmet";
import { errorHandler, notFound, routes } from "./generated/index.js";
import { logRequests } from "./log.js";

export const app = express();

app.disable("x-powered-by");
app.set("trust proxy", env.TRUST_PROXY ?? false);

if (env.LOG_LEVEL !== "silent") app.use(logRequests);
app.use(helmet());
if (env.CORS_ORIGINS) {
  const exposedHeaders = ["Location", "Retry-After", "X-Request-Id"];
  app.use(cors({ origin: env.CORS_ORIGINS, credentials: true, exposedHeaders }));
}
// A route with a `compression` option of its own sets `ownCompression`.
app.use(
  compression({ filter: (req, res) => !res.locals.ownCompression && compression.filter(req, res) }),
);

// Your own routers go here. Give each its own body parser, as in `express.json()`:
// a global one would read bodies before the generated routes have checked the caller.

app.use(routes);
app.use(notFound);
app.use(errorHandler);
