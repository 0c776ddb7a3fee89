import { parseSchema } from "@create-routes/core";
import { expect, test } from "vitest";
import { secretFields } from "../src/scaffold/secret-fields.js";

const { model } = parseSchema([
  {
    path: "/schema.prisma",
    text: `datasource db {
  provider = "postgresql"
}
model User {
  id              Int       @id
  email           String
  passwordHash    String
  api_key         String?
  refreshToken    String?
  backupCodes     String[]
  credentials     Json?
  totalTokens     Int
  tokenType       String
  tokenExpiresAt  DateTime?
  hasPassword     Boolean
  secretary       String
  publicKey       String
  contentHash     String
  sessionToken    String
  session         Session   @relation(fields: [sessionToken], references: [token])
}
model Session {
  token String @id
  users User[]
}
model Password {
  userId Int    @unique
  hash   String
}
model invites {
  id   Int    @id
  code String
}
model Commit {
  id   Int    @id
  hash String
  key  String
  code String
}`,
  },
]);

test.each([
  ["User", ["passwordHash", "api_key", "refreshToken", "backupCodes", "credentials"]],
  ["Session", []],
  ["Password", ["hash"]],
  ["invites", ["code"]],
  ["Commit", []],
])("the secrets of %s are %j", (name, expected) => {
  expect(secretFields(model!.models.find((each) => each.name === name)!)).toEqual(expected);
});
