import type { AppOptions } from "../harness/index.js";

const schema = `
generator client {
  provider        = "prisma-client"
  output          = "../src/generated/prisma"
  previewFeatures = ["views"]
}

datasource db {
  provider = "sqlite"
}

model User {
  id       Int     @id @default(autoincrement())
  email    String  @unique
  password String
  role     String  @default("member")
  posts    Post[]
  events   Event[]
  deskId   Int?
  desk     Desk?   @relation(fields: [deskId], references: [id])
}

model Post {
  id       Int       @id @default(autoincrement())
  title    String    @unique
  isPublic Boolean   @default(false)
  views    Int       @default(0)
  secret   String    @default("hush")
  authorId Int
  author   User      @relation(fields: [authorId], references: [id])
  comments Comment[]
  tags     Tag[]
  votes    Vote[]
}

model Comment {
  id      Int     @id @default(autoincrement())
  isShown Boolean @default(true)
  postId  Int
  post    Post    @relation(fields: [postId], references: [id], onDelete: Cascade)
}

model Tag {
  id     Int     @id @default(autoincrement())
  name   String  @unique
  isOpen Boolean @default(true)
  posts  Post[]
}

model Memo {
  id      Int @id @default(autoincrement())
  ownerId Int
}

model Vote {
  postId Int
  post   Post @relation(fields: [postId], references: [id], onDelete: Cascade)
  voter  Int
  score  Int

  @@id([postId, voter])
}

model Desk {
  id      Int      @id @default(autoincrement())
  tickets Ticket[]
  staff   User[]
}

model Ticket {
  id       Int    @id @default(autoincrement())
  status   String @default("open")
  openerId Int
  agentId  Int
  deskId   Int
  desk     Desk   @relation(fields: [deskId], references: [id])
}

model Event {
  id     Int   @id @default(autoincrement())
  data   Json?
  userId Int?
  user   User? @relation(fields: [userId], references: [id])
}

view Headline {
  title    String  @unique
  isPublic Boolean
}`;

const config = (denyAs: number) => `
import { defineRoutes } from "create-routes/config";

const author = "@post.authorId=@req_user.id";
const read = { authentication: false, allow: { or: ["@post.isPublic=true", author] } };

export default defineRoutes({
  denyAs: ${denyAs},
  auth: {},
  models: {
    User: { allow: "@user.id=@req_user.id" },
    Post: {
      allow: author,
      hidden: ["secret"],
      readOnly: ["views"],
      set: { authorId: "@req_user.id" },
      findMany: read,
      findOne: read,
    },
    Comment: { allow: "@comment.isShown=true", deleteOne: { disabled: true } },
    Tag: { routes: false, allow: "@tag.isOpen=true" },
    Vote: { allow: "@vote.voter=@req_user.id" },
    Memo: {
      allow: true,
      updateOne: { allow: "@memo.ownerId=@req_user.id" },
      updateMany: { disabled: true },
    },
    Ticket: { updateOne: { allow: "@ticket.openerId=@req_user.id", allowAfter: "@ticket.status!=solved" } },
    Event: { routes: false },
    Headline: { allow: "@headline.isPublic=true" },
  },
  resources: {
    "/desks(Desk)": { r: true },
    "/desks/tickets(Ticket)": { u: { allow: "@ticket.agentId=@req_user.id" } },
  },
});`;

const files = {
  // The two modules of hooks and their services import each other.
  "src/modules/event/event.hooks.ts": `
import * as comments from "../../generated/comment/comment.service.js";
import type { EventHooks } from "../../generated/event/event.types.js";

export const deleting: EventHooks["deleting"] = ({ tx, old }) =>
  comments.deleteMany({ system: true, tx }, { where: { postId: old.id } });`,
  "src/modules/comment/comment.hooks.ts": `
import type { CommentHooks } from "../../generated/comment/comment.types.js";
import { HttpError } from "../../generated/service-context.js";
import * as events from "../../generated/event/event.service.js";

export const creating: CommentHooks["creating"] = async ({ tx, data }) => {
  if (data.id === 13) throw new HttpError(422, "Unlucky", \`\${await events.count({ system: true, tx })} events\`);
};`,
};

/** Models under each kind of rule. */
export function library(denyAs: 403 | 404): AppOptions {
  return { schema, config: config(denyAs), files };
}
