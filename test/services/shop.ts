import type { AppOptions } from "../harness/index.js";

const schema = `
model User {
  id           Int     @id @default(autoincrement())
  email        String  @unique
  password     String
  name         String?
  role         String  @default("member")
  tokenVersion Int     @default(0)
  notes        Note[]
  orders       Order[]
}

model Folder {
  id      Int     @id @default(autoincrement())
  isOpen  Boolean @default(true)
  notes   Note[]
}

model Note {
  id       Int     @id @default(autoincrement())
  title    String  @unique
  status   String  @default("draft")
  authorId Int
  author   User    @relation(fields: [authorId], references: [id])
  folderId Int?
  folder   Folder? @relation(fields: [folderId], references: [id])
}

model Log {
  id   Int    @id @default(autoincrement())
  text String @unique
}

model Product {
  id       Int     @id @default(autoincrement())
  stock    Int
  isListed Boolean @default(true)
  orders   Order[]
}

model Order {
  id        Int     @id @default(autoincrement())
  quantity  Int
  buyerId   Int
  buyer     User    @relation(fields: [buyerId], references: [id])
  productId Int
  product   Product @relation(fields: [productId], references: [id])
}

model Receipt {
  id      Int @id @default(autoincrement())
  orderId Int
}`;

const config = (productRule: string) => `
import { defineRoutes } from "create-routes/config";

const allow = { and: ["@note.authorId=@req_user.id", "@note.status!=banned"] };
const small = { allow: "@order.quantity<5" };

export default defineRoutes({
  auth: { signup: ["name"], tokenVersion: "tokenVersion" },
  models: {
    Note: {
      set: { authorId: "@req_user.id" },
      findOne: { allow }, createOne: { allow }, createMany: { allow },
      updateOne: { allow }, updateMany: { allow }, deleteOne: { allow }, deleteMany: { allow },
    },
    Order: { set: { buyerId: "@req_user.id" }, createOne: small, createMany: small },
  },
  resources: {
    "/folders(Folder)": { r: { allow: "@folder.isOpen=true" } },
    "/folders/notes(Note)": { allow, c: {}, u: {}, d: {} },
    "/products(Product)": { r: { allow: ${productRule} } },
    "/products/orders(Order)": { c: small },
  },
});`;

export const HOOKS = ["creating", "created", "updating", "updated", "deleting", "deleted"];

/** Every hook of a model, each of which does what a test has put in `plugs`. */
const plugged = (model: string) => `
import type { ${model}Hooks } from "../../generated/${model.toLowerCase()}/${model.toLowerCase()}.types.js";
import { plugs } from "../../plugs.js";
${HOOKS.map((hook) => `export const ${hook}: ${model}Hooks["${hook}"] = (args) => plugs.${model}?.${hook}?.(args);`).join("\n")}`;

const files = {
  "src/plugs.ts": `import { prisma } from "./db.js";

export const plugs: Record<string, Record<string, (args: object) => unknown>> = {};
/** Taken before any service has loaded. */
export const earlyLogs = prisma.log;`,
  "src/modules/note/note.hooks.ts": plugged("Note"),
  "src/modules/user/user.hooks.ts": plugged("User"),
  "src/modules/order/order.hooks.ts": `
import { prisma } from "../../db.js";
import type { OrderHooks } from "../../generated/order/order.types.js";
import { HttpError } from "../../generated/service-context.js";

export const created: OrderHooks["created"] = async ({ tx, row, afterCommit }) => {
  afterCommit(() => prisma.receipt.create({ data: { orderId: row.id } }));
  const { count } = await (row.id % 2 ? tx : prisma).product.updateMany({
    where: { id: row.productId, stock: { gte: row.quantity } },
    data: { stock: { decrement: row.quantity } },
  });
  if (!count) throw new HttpError(409, "OutOfStock", "Not enough stock.");
};`,
};

/** Orders that take stock, and notes and users whose hooks a test supplies. */
export function shop(productRule = "true"): AppOptions {
  return { schema, config: config(productRule), files };
}
