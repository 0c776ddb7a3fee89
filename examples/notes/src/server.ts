import type { AddressInfo } from "node:net";
import express from "express";
import { errorHandler, notFound, routes } from "./generated/index.js";

const server = express()
  .use(routes, notFound, errorHandler)
  .listen(Number(process.env.PORT ?? 3000), "127.0.0.1", (error) => {
    if (error) throw error;
    console.log(`Listening on http://127.0.0.1:${(server.address() as AddressInfo).port}`);
  });
