import { forbidden } from "../http-error.js";
import type { Model, Row, Where } from "../model.js";
import type { Access } from "./access.js";
import type { Operation } from "./call.js";
import { checkedData } from "./code-data.js";
import type { Choice } from "./code-select.js";
import { choose } from "./code-select.js";
import type { Reader } from "./code-where.js";
import { checkOrder, readableWhere } from "./code-where.js";
import { flatten, namedUnique } from "./unique.js";

export interface Args {
  where?: object | undefined;
  select?: object | undefined;
  data?: object | undefined;
  orderBy?: object | undefined;
  skip?: number | undefined;
  take?: number | undefined;
}

const TAKEN: Record<Operation, (keyof Args)[]> = {
  findMany: ["where", "select", "orderBy", "skip", "take"],
  count: ["where"],
  findOne: ["where", "select"],
  createOne: ["data", "select"],
  createMany: ["data", "select"],
  updateOne: ["where", "data", "select"],
  updateMany: ["where", "data", "select"],
  deleteOne: ["where", "select"],
  deleteMany: ["where", "select"],
};

/** Does to the arguments of a call from code what a route's middleware does to a request. */
export function fromCode(
  operation: Operation,
  args: Args,
  model: Model,
  reader: Reader,
  { adminOnly = [] }: Access<Where>,
): Args & { choice: Choice } {
  checkShape(operation, args, model);
  const rows = args.data ? ([args.data].flat() as Row[]) : [];
  const reserved = adminOnly.filter((field) => rows.some((row) => row[field] !== undefined));
  if (reserved.length > 0) throw forbidden(`Only an admin may write ${reserved.join(", ")}.`);
  checkOrder(model, args.orderBy, reader);

  const data = rows.map((row) => checkedData(model, row, reader.isSystem));
  const choice = choose(model, args.select, operation.startsWith("find") ? [] : model.key, reader);
  return {
    ...args,
    where: readableWhere(model, (args.where ?? {}) as Where, reader),
    select: choice.select,
    data: Array.isArray(args.data) ? data : data[0],
    orderBy: args.orderBy ?? model.key.map((field) => ({ [field]: "asc" })),
    choice,
  };
}

/** Types stop most of this, but an argument that is ignored could widen a write. */
function checkShape(operation: Operation, args: Args, model: Model): void {
  const fail = (problem: string): never => {
    throw new TypeError(`${operation} of the ${model.name} service ${problem}.`);
  };
  const taken = TAKEN[operation];
  for (const [name, value] of Object.entries(args)) {
    if (value !== undefined && !taken.some((known) => known === name)) {
      fail(`takes ${taken.join(", ")}, but no ${name}`);
    }
  }
  if (taken.includes("data") && !args.data) fail("needs data");
  if (args.data && Array.isArray(args.data) !== (operation === "createMany")) {
    fail(operation === "createMany" ? "needs a list as data" : "needs one object as data");
  }
  if (!taken.includes("where") || operation === "findMany" || operation === "count") return;
  if (!args.where) fail("needs a where");
  if (operation.endsWith("One") && !namedUnique(model, flatten(model, args.where as Where))) {
    fail("needs the value of a unique field in where");
  }
}
