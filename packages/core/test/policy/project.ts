import {
  allRoutes,
  analyse,
  type Dialect,
  expressPath,
  memoryHost,
  SchemaCache,
} from "../../src/index.js";

export const CONFIG = "/app/routes.config.ts";

export const SCHEMA = `
generator client {
  provider = "prisma-client"
  output   = "../src/generated/prisma"
}

datasource db {
  provider = "postgresql"
}

enum Role {
  ADMIN
  EDITOR
  READER
}

enum Status {
  draft
  published
}

model User {
  id          Int      @id
  email       String   @unique
  role        Role
  scopes      String[]
  karma       Float
  teamId      Int?
  memberships Member[]
  notes       Note[]
}

model Permission {
  id       Int    @id
  role     Role
  resource String
  action   String
}

model Org {
  id      Int      @id
  ownerId Int
  members Member[]
  notes   Note[]
}

model Member {
  userId Int
  user   User   @relation(fields: [userId], references: [id])
  orgId  Int
  org    Org    @relation(fields: [orgId], references: [id])
  role   String

  @@id([userId, orgId])
}

model Note {
  id       Int       @id
  title    String
  status   Status
  public   Boolean
  views    Int
  big      BigInt
  due      DateTime?
  token    String    @db.Uuid
  meta     Json
  labels   String[]
  authorId Int
  author   User      @relation(fields: [authorId], references: [id])
  orgId    Int
  org      Org       @relation(fields: [orgId], references: [id])
}
`;

export const AUTH = `auth: { model: "User", role: "role", resolve: () => undefined }`;

export const dialect: Dialect = {
  provider: "postgresql",
  helper: (name) => name,
  clock: (name: string) => name,
  local: (name) => name,
  prisma: () => "prisma",
  whereType: () => "Where",
};

const caches = { schema: new SchemaCache() };

export function configText(sections: string) {
  return `import { RouteDB } from "create-routes/config"; export default { ${sections} };`;
}

export function read(text: string) {
  const host = memoryHost({ "/app/prisma/schema.prisma": SCHEMA, [CONFIG]: text });
  const { findings, table } = analyse("/app", host, caches);
  const route = (name: string) =>
    allRoutes(table!).find((it) => `${it.method} ${expressPath(it.segments)}` === name)!;
  return { findings, table: table!, route };
}

/** The sections of a config in which this is the rule of `GET /notes/:id`. */
export function onNote(rule: string) {
  return `${AUTH}, models: { Note: { findOne: { allow: ${rule} } } }`;
}

/** The section for `GET /report`, with these options on its endpoint and on its method. */
export function onEndpoint(options: string, methodOptions = "") {
  const endpoint = `new RouteDB({ ${options}, GET: () => ({ ${methodOptions} Query: () => [] }) })`;
  return `endpoints: { Report: { Actions: { "/": ${endpoint} } } }`;
}

/** The access of `GET /notes/:id`, when the rule has no mistakes. */
export function accessOf(rule: unknown) {
  const { findings, route, table } = read(configText(onNote(JSON.stringify(rule))));
  if (findings.hasErrors) throw new Error(findings.diagnostics[0]!.message);
  const model = table.schema.models.find(({ name }) => name === "Note")!;
  return { ...route("GET /notes/:id").access, model, table };
}
