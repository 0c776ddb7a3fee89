import { testDatabase } from "../harness/index.js";

export const schema = `
model Member {
  id   Int    @id
  role String
}

model Item {
  id    Int       @id @default(autoincrement())
  name  String    @unique
  price Int
  size  BigInt?
  sold  DateTime?

  @@map("items")
}`;

/** MySQL has no RETURNING on UPDATE. */
export const hasReturning = testDatabase !== "mysql";

/** A tree whose paths show each way of merging. */
const nested = `
const merged = {
  Password: new RouteDB({ Merge: true, Subs: ["settings", "privacy"], GET: () => ({ Query: echo }) }),
  Email: new RouteDB({ Merge: "POST", Subs: ["settings", "privacy"], GET: () => ({ Query: echo }) }),
  Privacy: new RouteDB({
    Scheme: "/:prv_id/",
    Subs: ["settings"],
    Merge: true,
    GET: () => ({ Query: echo }),
    POST: () => ({ Scheme: "/", Query: echo }),
  }),
  Settings: new RouteDB({ Merge: true, GET: () => ({ Query: echo }) }),
  "/": new RouteDB({ Scheme: "/:uid/", GET: () => ({ Query: echo }) }),
};`;

export const config = String.raw`
import type { Query } from "create-routes/config";
import { defineRoutes, GNParam, PT, PType, RouteAU, RouteDB } from "create-routes/config";
import type {} from "./src/generated/index.js";
import { HttpError } from "./src/generated/index.js";
import { shout } from "./src/shout.js";
// @ts-expect-error In an ES module project, tsc takes every .js file for one.
import legacy from "./config/endpoints.cfg.js";

const echo: Query = (_cls, { req }) => ({ route: req.baseUrl + (req.route as { path: string }).path, ...req.params });
${nested}

let visits = 0;
const result = "top";

PT.Slug = new PType({
  name: "Slug",
  type: "String",
  sanitizers: [(text) => text.trim().toLowerCase(), (text) => /^[a-z-]+$/.test(text)],
});
PT.Short = PT.Slug.extend({ name: "Short", sanitizers: (text) => text.length < 5 });
PT.L.Sizes = PT.L.Int({ selects: [1, 2], sort: true });
const Even = PT.Int.extend({ name: "Even", sanitizers: (n) => n % 2 === 0 });

const Email = new GNParam({ Name: "Address", Aliases: ["mail"], Desc: { type: PT.Email } });
Email.AddVersion("LOWER", { Format: (cls) => String(cls.email).toLowerCase() });

export default defineRoutes({
  auth: { model: "Member", admin: "@req_user.role=admin", resolve: (req) => Number(req.get("x-user")) || undefined },
  defaults: { authentication: false },
  endpoints: [legacy, {
    __DEFAULTS: {
      Header: { "X-Tenant": new GNParam({ Desc: { type: PT.Int, required: true } }) },
      Params: {
        Email,
        ID: new GNParam({ Desc: { type: PT.Int({ min: 1 }) } }),
        IDs: new GNParam({ Desc: { type: PT.L.Int } }),
        Name: new GNParam({ Desc: { type: PT.Text({ max: 100 }) } }),
      },
    },
    User: { Actions: merged },
    Shapes: { Actions: {
      Post: new RouteDB({
        Scheme: "/:id(\\d+)|:slug([a-z-]+)/",
        Params: { ID: true, Slug: new GNParam({ Desc: { type: PT.Slug } }) },
        GET: () => ({ Query: (cls) => cls }),
      }),
      Many: new RouteDB({ Scheme: "/:ids([\\d;]+)?/", Params: { IDs: true }, GET: () => ({ Query: (cls) => cls }) }),
      Tag: new RouteDB({ Scheme: "/:kind(add|rem)(?:/:q(\\w+))?/", GET: () => ({ Query: echo }) }),
      File: new RouteDB({ Scheme: "/:name.:ext(csv|json)", GET: () => ({ Query: echo }) }),
      "/": new RouteDB({ Scheme: "/:any", GET: () => ({ Query: echo }) }),
    } },
    Values: { Actions: {
      "/": new RouteDB({
        Params: {
          Email: true,
          Count: new GNParam({ Default: 2, Desc: { type: Even({ max: 10 }) } }),
          Tags: new GNParam({ Default: [], Desc: { type: PT.L.Text({ sort: true, map: (tag) => tag.toLowerCase() }) } }),
          Secret: new GNParam({ Desc: { type: PT.Password, hidden: true } }),
        },
        GET: () => ({
          Query(cls) {
            cls.Tags.push("seen");
            return { ...cls, Count: cls.Count * 2 };
          },
        }),
        POST: () => ({ Params: { Email: ["LOWER", "REQUIRED"], Tags: false }, Query: (cls) => cls }),
      }),
      Owner: new RouteDB({
        GET: () => ({
          async Query(cls) { return Promise.resolve(cls); },
          Params: {
            UserID: new GNParam({
              Name: "User ID",
              Default: null,
              Format(cls) { return cls.user_id; },
              Desc: { type: PT.Int },
            }),
          },
          Parse(res) { return { owner: res.UserID }; },
        }),
      }),
      Derived: new RouteDB({
        Params: {
          Note: new GNParam({ Desc: { type: PT.Text } }),
          Code: new GNParam({
            Aliases: ["tag"],
            Format: (cls) => (typeof cls.tag === "string" ? cls.tag.trim() : cls.code),
            Desc: { type: PT.Slug },
          }),
          Size: new GNParam({ Format: (cls) => (typeof cls.note === "string" ? cls.note.trim() : undefined), Desc: { type: PT.Int } }),
          Like: new GNParam({ Format: (cls) => cls.like && cls.like + String(cls.note ?? "%"), Desc: { type: PT.Slug } }),
        },
        GET: () => ({ Query: (cls) => cls }),
      }),
      Added: new RouteDB({
        Params: {
          Word: new GNParam({ Default: "a", Desc: { type: PT.Short } }),
          Sizes: new GNParam({ Default: [], Desc: { type: PT.L.Sizes } }),
        },
        GET: () => ({ Query: () => PT.Short.sanitize(" AB ")?.toUpperCase() }),
      }),
      Data: new RouteDB({
        Params: {
          Any: new GNParam({}),
          Objects: new GNParam({ Desc: { type: PT.Obj({ min: 1, sort: true, join: "," }) } }),
        },
        POST: () => ({ Query: (cls) => [cls], Key: "Any" }),
      }),
      Tenant: new RouteDB({
        Doc: { Summary: "Who asks", Headers: { "X-Tenant": true }, Examples: { first: 1, "/": "Gives the tenant." } },
        GET: () => ({ Query: (cls) => cls["X-Tenant"] }),
      }),
      Keyed: new RouteDB({
        GET: () => ({
          Query: (_cls) => [
            { user_id: 1, name: "Hello", age: 102 },
            { user_id: 2, name: "World", age: 20 },
            { user_id: 3, name: "Foo", age: 31 },
            { user_id: 4, name: "Bar", age: 46 },
          ],
          Key: "user_id",
        }),
      }),
      Todo: new RouteDB({ Params: { ID: ["REQUIRED"] }, GET: () => ({}), DELETE: () => ({ disabled: true }) }),
    } },
    Stock: { Actions: {
      "/": new RouteDB({
        Scheme: "/:id(\\d+)",
        Params: { ID: true },
        Links: ["/items/:id", "/stock/list"],
        GET: () => ({ Query: ["SELECT name, size, ':ID:' AS quoted -- :NOTHING:", "FROM items WHERE id = :id:"] }),
        POST: () => ({
          Scheme: "/",
          Params: { ID: false, Name: ["REQUIRED"], Price: new GNParam({ Default: 0, Desc: { type: PT.Int } }) },
          Query: ["INSERT INTO items (name, price) VALUES (:NAME:, :PRICE:)"],
        }),
        PATCH: () => ({
          Params: { Name: true },
          Query: "UPDATE items SET name = COALESCE(:NAME:, name) WHERE id = :ID:${hasReturning ? " RETURNING name" : ""}",
        }),
      }),
      List: new RouteDB({
        Params: { Page: true, Limit: true },
        Key: "id",
        GET: () => ({ Query: ["SELECT id, name FROM items ORDER BY id LIMIT :LIMIT: OFFSET :OFFSET:"] }),
      }),
      Pages: new RouteDB({
        Scheme: "/:page?",
        Params: { Page: true, Limit: true },
        GET: () => ({ Query: ({ Page, Limit }, { prisma }) => prisma.item.findMany({ skip: (Page - 1) * Limit, take: Limit, orderBy: { id: "asc" }, select: { size: true } }) }),
      }),
      Among: new RouteDB({
        Params: { IDs: true },
        Parse: (rows) => rows.map((row) => row.id),
        GET: () => ({ Query: ["SELECT id FROM items WHERE id IN (:IDS:) ORDER BY id"] }),
        POST: () => ({ Query: ["SELECT id FROM items WHERE id not in ( :IDS: ) AND id < 4 ORDER BY id"] }),
        PUT: () => ({ Query: ["SELECT id FROM items WHERE id IN (1, :IDS:) ORDER BY id"] }),
      }),
      Named: new RouteDB({
        Params: { Name: new GNParam({}) },
        POST: () => ({ Query: ["SELECT name FROM items WHERE name = :NAME:"] }),
      }),
      Sold: new RouteDB({
        Params: { Since: new GNParam({ Desc: { type: PT.Date, required: true } }) },
        GET: () => ({ Query: ["SELECT COUNT(*) AS total FROM items WHERE sold >= :SINCE:"] }),
      }),
      Label: new RouteDB({
        Params: { ID: ["REQUIRED"] },
        POST: () => ({ Query: ["INSERT INTO items (name, price) VALUES (:ID:, 0)"] }),
        GET: () => ({ Query: ["SELECT name FROM items WHERE name = :ID:"] }),
      }),
      Text: new RouteDB({ GET: () => ({ Query: ["SELECT 'a\x60$" + "{b}\n c' AS odd"] }) }),
    } },
    Moved: { Actions: {
      Visit: new RouteDB({ POST: () => ({ Query: () => ++visits }), GET: () => ({ Query: () => visits }) }),
      Names: new RouteDB({
        GET: () => {
          const visits = "inner";
          return { Query: () => [visits, result, shout("a")] };
        },
      }),
    } },
    Session: { Actions: {
      "/": new RouteAU({
        POST: () => ({
          Proc: {
            Decrypt: true,
            NoData(cls) {
              if (cls.password === "boom") throw new Error("Boom");
              if (!cls.username) throw new HttpError(401, "Unauthorized", "Say who you are.");
              return { stranger: cls.username, password: cls.password };
            },
            Main: (_cls, { user }) => ({ member: user.id }),
            Error: (_cls, { error }) => (error instanceof HttpError ? undefined : "recovered"),
          },
        }),
        PUT: () => ({ Proc: { Decrypt: () => ({ token: "read" }), Main: (cls) => cls.token } }),
      }),
      Odd: new RouteAU({
        MID: () => ({ Proc: { NoData: () => 1, Main: ["SELECT 1"], Error: () => 2 } }),
        Params: { Username: new GNParam({}) },
        Parse: (rows: object[]) => rows.length,
        GET: () => ({ Proc: { Decrypt: true, Main: ["SELECT :USERNAME: AS name"] }, Parse: null }),
        POST: () => ({ Proc: { NoData: () => [] } }),
      }),
      Admin: new RouteAU({ Private: true, GET: () => ({ Proc: { Main: (_cls, { user }) => user.role } }) }),
    } },
    Gate: { Actions: {
      "/": new RouteAU({ MID: () => ({ Proc: { Main: (_cls, { res }) => res.append("x-trail", "root") } }) }),
      Door: new RouteDB({
        MID: () => ({
          Params: { Word: new GNParam({ Desc: { type: PT.Text } }) },
          Query({ Word }, { res }) {
            res.append("x-trail", "door");
            if (Word === "tea") res.status(418).json({ stopped: true });
            else if (Word !== "open") throw new HttpError(403, "Forbidden", "Wrong word.");
          },
        }),
        GET: () => ({ Query: () => "door" }),
      }),
      Hall: RouteDB.Namespace(),
      Room: new RouteDB({ Subs: ["Door"], POST: () => ({ Query: () => ++visits }) }),
      Yard: new RouteDB({ Subs: ["Hall"], GET: () => ({ Query: () => "yard" }) }),
    } },
  }],
});`;

export const files = {
  "src/shout.ts": "export const shout = (text: string): string => text.toUpperCase();\n",
  "config/words.js": `exports.greeting = "Hello";\n`,
  "config/endpoints.cfg.js": `
const { RouteDB, GNParam, PT, PType } = require("create-routes/config");
const { greeting } = require("./words");

PT.L.ArrStr = new PType({
  name: "StrArray", type: "String", iterable: true,
  sanitizers(v) { return v.constructor.name === this.type; },
});
PT.L.ArrNum = PT.L.ArrStr.extend({ name: "NumArray", type: "Number" });
const seen = [];
const where = (cls, { req }) => ({ route: req.baseUrl + req.route.path, ...req.params });

module.exports = {
  __DEFAULTS: { Params: { Numbers: new GNParam({ Default: [], Desc: { type: PT.L.ArrNum({ max: 9 }) } }) } },
  Account: {
    Actions: {
      Email: new RouteDB({ Scheme: "/", Merge: true, Subs: ["settings"], GET: () => ({ Query: where }) }),
      Privacy: new RouteDB({ Scheme: "/:uid/", Subs: ["settings"], GET: () => ({ Query: where }) }),
      Settings: new RouteDB({ Scheme: "/:sttg_id/" }),
      "/": new RouteDB({ Scheme: "/:uid/", GET: () => ({ Query: where }) }),
      Title: new RouteDB({
        Params: { Word: new GNParam({ Default: "!", Format(cls) { return cls.title.trim() + this.Default; } }) },
        POST: () => ({ Query: (cls) => cls.Word }),
      }),
      Greet: new RouteDB({
        Params: { Numbers: true, Name: true },
        POST: () => ({ Query(cls) { seen.push(...cls.Numbers); return greeting + " " + cls.Name; } }),
        GET: () => ({ Query: () => seen }),
      }),
    },
  },
};
`,
};
