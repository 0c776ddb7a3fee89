import type { Dialect } from "@create-routes/core";
import type { Output } from "../print/output.js";
import type { SourceFile } from "../print/source-file.js";

/** Lets compiled rules name things in `file`, which imports each as it is asked for. */
export function dialectOf(output: Output, file: SourceFile): Dialect {
  return {
    provider: output.table.schema.provider,
    helper: (name) => file.use(output.lib("query/condition", name)),
    clock: (name) => file.use(output.lib("clock", name)),
    local: (wanted) => file.local(wanted),
    prisma: () => file.use(output.prisma),
    whereType: (model) => `${file.useType(output.client("Prisma"))}.${model.name}WhereInput`,
  };
}
