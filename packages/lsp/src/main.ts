import { serveOnStdio } from "./server.js";

serveOnStdio();
