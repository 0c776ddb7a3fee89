import { app } from "./app.js";
import { prisma } from "./db.js";
import { env } from "./env.js";
import { serve } from "./generated/lib/server/serve.js";
import { log } from "./log.js";

serve(app, { host: env.HOST, port: env.PORT, log, onClose: () => prisma.$disconnect() });
