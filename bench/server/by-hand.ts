/** The source of what our output is compared with. Both use the app's own `db.ts`. */

const listen = `
const { serverFor } = process.argv.includes("--our-server") ? await import("./generated/lib/server/http.js") : {};
const server = (serverFor?.(app) ?? app).listen(0, "127.0.0.1", () => {
  console.log(\`Listening on http://127.0.0.1:\${server.address().port}\`);
});`;

/** The same queries and the same answers, with no validation and no middleware. */
export const bare = `
import express from "express";
import { prisma } from "./db.js";

const app = express();

app.get("/api/notes", async (_req, res) => {
  const [data, total] = await Promise.all([
    prisma.note.findMany({ orderBy: { id: "asc" }, take: 30 }),
    prisma.note.count(),
  ]);
  res.json({ total, results: data.length, data });
});
app.get("/api/notes/:id", async (req, res) => {
  res.json({ data: await prisma.note.findUnique({ where: { id: Number(req.params.id) } }) });
});
app.post("/api/notes", express.json(), async (req, res) => {
  res.status(201).json({ data: await prisma.note.create({ data: req.body }) });
});
${listen}`;

/** The checks of a route with login and an owner rule: token, account, body and owner. */
export const guarded = `
import { webcrypto } from "node:crypto";
import express from "express";
import { jwtVerify } from "jose";
import { z } from "zod";
import { prisma } from "./db.js";

const secret = new TextEncoder().encode(process.env.JWT_SECRET);
const hmac = { name: "HMAC", hash: "SHA-256" };
const key = await webcrypto.subtle.importKey("raw", secret, hmac, false, ["verify"]);
const newNote = z.strictObject({ title: z.string(), body: z.string(), public: z.boolean().optional() });

async function login(req, res, next) {
  const token = req.headers.authorization.slice("Bearer ".length);
  const { payload } = await jwtVerify(token, key, { algorithms: ["HS256"] });
  req.user = await prisma.user.findUnique({ where: { id: Number(payload.sub) } });
  if (req.user) next();
  else res.sendStatus(401);
}

const app = express();

app.get("/api/notes", login, async (req, res) => {
  const where = { authorId: req.user.id };
  const [data, total] = await Promise.all([
    prisma.note.findMany({ where, orderBy: { id: "asc" }, take: 30 }),
    prisma.note.count({ where }),
  ]);
  res.json({ total, results: data.length, data });
});
app.get("/api/notes/:id", login, async (req, res) => {
  const where = { id: Number(req.params.id), authorId: req.user.id };
  const data = await prisma.note.findUnique({ where });
  if (data) res.json({ data });
  else res.sendStatus(404);
});
app.post("/api/notes", login, express.json(), async (req, res) => {
  const data = { ...newNote.parse(req.body), authorId: req.user.id };
  res.status(201).json({ data: await prisma.note.create({ data }) });
});
${listen}`;
