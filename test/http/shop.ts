import { read } from "../doc-pages.js";
import { createApp } from "../harness/index.js";

const schema = `
model User {
  id       Int    @id @default(autoincrement())
  email    String @unique
  password String
  role     String @default("user")
  team     Team?  @relation(fields: [teamId], references: [id])
  teamId   Int?
}

model Team {
  id    Int    @id @default(autoincrement())
  name  String
  users User[]
}

model Item {
  id    Int     @id @default(autoincrement())
  name  String
  photo String?
}`;

const config = `import { defineRoutes, RouteDB } from "create-routes/config";

const failures: Record<string, object> = {
  sdk: { status: 401 },
  statusCode: { statusCode: 404 },
  hidden: { status: 400, expose: false },
  body: { status: 400, type: "entity.parse.failed" },
  outage: { message: "Connection terminated by the peer: key sk_123" },
  exposed: { status: 429, expose: true, headers: { "Retry-After": "7" } },
  exposedOutage: { status: 503, expose: true },
  exposedLogin: { status: 401, expose: true },
};

export default defineRoutes({
  auth: {},
  docs: { allow: { or: ["@req_user.email=reader@example.com", "@req_user.team.name=writers"] } },
  uploads: { authentication: true, findFile: { authentication: false } },
  models: {
    User: { updateOne: { allow: "@user.id=@req_user.id" } },
    Team: {
      allow: "@req_user.email=in=a@corp.example,b@corp.example",
      filter: "@team.name!=skunkworks",
      deleteOne: { allow: false },
      createOne: { authentication: { rule: ["founder"] } },
    },
    Item: {
      allow: true,
      findMany: { authentication: false },
      createOne: { uploads: { type: "single", field: "photo", attachToBody: "url" } },
    },
  },
  endpoints: {
    Catalog: {
      Actions: { "/": new RouteDB({ authentication: true, GET: () => ({ Links: ["/items"], Query: () => "catalog" }) }) },
    },
  },
  routes: {
    "GET /fail/:kind": {
      authentication: false,
      handler: (req) => {
        throw Object.assign(new Error("key sk_123"), failures[req.params.kind]);
      },
    },
    "GET /lost": { authentication: false, handler: (_req, res) => res.sendFile("/no/such/file") },
    "POST /echo": {
      authentication: true,
      bodyParser: [{ parser: "text" }],
      handler: (req, res) => res.json({ text: req.body }),
    },
    "OPTIONS /:name": { authentication: false, handler: (req, res) => res.json(req.params) },
    "OPTIONS /items/:id": { authentication: false, handler: (_req, res) => res.json({ own: 1 }) },
  },
});
`;

const ownRouters = `app.get("/hello", requireLogin, (req, res) => void res.json(req.user?.id));
app.use("/cached", (_req, res, next) => {
  res.set("Cache-Control", "public, max-age=60, s-maxage=600");
  next();
}, routes);
// Like a serverless adapter: the raw bytes in \`req.body\`, an unreadable request, and no "close".
app.use("/serverless", (req, res, next) => {
  const emit = res.emit.bind(res);
  res.emit = (event: string, ...rest: unknown[]) => event !== "close" && emit(event, ...rest);
  Object.assign(req, { body: Buffer.from("raw"), readable: false });
  next();
}, routes);
app.use("/shop", routes);
app.use("/tenants/:tenant", routes);
app.use("/reshaped", reshaped);
`;

/** The starter, with its routes at the root and under several other paths. */
export function createShop(files: Record<string, string>) {
  const app = read("templates/app/base/src/app.ts")
    .replace("app.use(routes);", `${ownRouters}$&`)
    .replace(
      "export const app",
      'import { requireLogin } from "./generated/auth/caller.js";\nimport { api as reshaped } from "./api.js";\n$&',
    );
  return createApp({ schema, config, files: { ...files, "src/app.ts": app } });
}
