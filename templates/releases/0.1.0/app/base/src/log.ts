import { randomUUID } from "node:crypto";
import type { Request, Response } from "express";
import { pino } from "pino";
import { pinoHttp } from "pino-http";
import { env } from "./env.js";

export const log = pino({ level: env.LOG_LEVEL });

/** Logs one line for each request, and gives handlers `req.id` and `req.log`. */
export const logRequests = pinoHttp<Request, Response>({
  logger: log,
  genReqId(_req, res) {
    const id = randomUUID();
    res.setHeader("X-Request-Id", id);
    return id;
  },
  // Headers and query strings stay out of the log, because they can hold credentials.
  wrapSerializers: false,
  serializers: {
    req: (req: Request) => ({
      id: req.id,
      method: req.method,
      path: req.originalUrl.split("?", 1)[0],
      ip: req.ip,
    }),
    res: (res: Response) => ({ status: res.statusCode }),
  },
});
