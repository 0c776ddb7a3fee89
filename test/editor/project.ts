export const SCHEMA = `generator client {
  provider = "prisma-client"
  output   = "../src/generated/prisma"
}

datasource db {
  provider = "sqlite"
}

enum Role {
  admin
  member
}

model User {
  id       Int    @id @default(autoincrement())
  email    String @unique
  name     String?
  password String
  role     Role   @default(member)
  notes    Note[]
  teams    Team[]
}

model Note {
  id       Int     @id @default(autoincrement())
  title    String
  public   Boolean @default(false)
  author   User    @relation(fields: [authorId], references: [id])
  authorId Int
}

model Team {
  id      Int    @id @default(autoincrement())
  owner   User   @relation(fields: [ownerId], references: [id])
  ownerId Int
  tasks   Task[]
}

model Task {
  id     Int  @id @default(autoincrement())
  team   Team @relation(fields: [teamId], references: [id])
  teamId Int
}
`;

export const SCHEMA_FILE = "prisma/schema.prisma";
export const IMPORTS = `import { defineRoutes, GNParam, PT, RouteDB } from "create-routes/config";`;
export const AUTH = `auth: { model: "User", username: "email", password: "password", role: "role" }`;
export const GET = `GET: () => ({ Query: () => [] })`;

/** A whole config around some sections. Login comes last, so that broken text above may hide it. */
export function config(sections: string, before = "") {
  return `${IMPORTS}
${before}
export default defineRoutes({
  ${sections}
  ${AUTH},
  limits: { exports: { windowMs: 60_000, max: 3 } },
});
`;
}

/** A config whose base Account has these endpoints, and then a few more. */
export function endpoints(actions: string, before = "") {
  return config(
    `endpoints: {
    Account: {
      Actions: {
        ${actions}
        "/": new RouteDB({ Scheme: "/:uid/", Params: { UID: true }, GET: () => ({ Query: ["SELECT :UID:"] }) }),
        Orders: new RouteDB({
          Merge: true,
          GET: () => ({ Scheme: "/:oid/", Query: () => [] }),
          POST: () => ({ Query: () => [] }),
        }),
        Lines: new RouteDB({ Subs: ["Orders"], ${GET} }),
      },
    },
    __DEFAULTS: {
      Params: {
        UID: new GNParam({ Name: "User id", Desc: { type: PT.Int({ min: 1 }), to: "path" } }),
        Email: new GNParam({ Desc: { type: PT.Email } }).AddVersion("LOGIN", { Default: "" }),
      },
      Headers: { "X-Token": new GNParam({}) },
    },
  },`,
    before,
  );
}

export const note = (options: string, before = "") =>
  config(`models: { Note: { ${options} } },`, before);
export const endpoint = (options: string, before = "") =>
  endpoints(`Edit: new RouteDB({ ${options} }),`, before);
export const rule = (text: string) => note(`allow: "${text}"`);

export const FILES = { [SCHEMA_FILE]: SCHEMA, "routes.config.ts": config("") };
