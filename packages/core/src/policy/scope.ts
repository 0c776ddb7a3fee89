import type { Model, RelationField } from "../schema/data-model.js";
import type { Named } from "../source/findings.js";
import { lowerFirst } from "../source/words.js";
import type { Context } from "../table/context.js";
import type { Path, RuleScope } from "../table/rule.js";

/** What may follow `@`. */
export type Root = Named &
  ({ kind: "params" } | { kind: "caller" } | ({ kind: "row"; model: Model } & Path));

/** `lowerFirst` is what Prisma calls the model on its client. */
export function rootName(model: Model): string {
  return lowerFirst(model.name);
}

function rowRoot(model: Model, via: RelationField[], detail: string): Root {
  return { kind: "row", name: rootName(model), span: model.span, detail, model, side: "row", via };
}

/** In the order in which they claim a name. */
export function rootsOf({ rows, isUnused }: RuleScope, { auth, schema }: Context): Root[] {
  const caller = { kind: "caller", detail: "the caller", span: auth?.model.span } as const;
  return [
    { ...caller, name: "req_user" },
    ...rows.map(({ model, via }, index) =>
      rowRoot(model, via, `${index === 0 ? "this" : "its"} ${model.name}`),
    ),
    { kind: "params", name: "params", detail: "the path parameters" },
    { ...caller, name: "user" },
    ...(isUnused ? schema.models.map((model) => rowRoot(model, [], model.name)) : []),
  ];
}

/** A row wins over the `user` alias in any letter case, and an exact spelling wins among rows. */
export function findRoot(name: string, roots: readonly Root[]): Root | undefined {
  const alike = roots.filter((root) => root.name.toLowerCase() === name.toLowerCase());
  if (alike[0]?.kind !== "row") return alike[0];
  return alike.find((root) => root.kind === "row" && root.model.name === name) ?? alike[0];
}

/** The roots worth offering: those that work here, each once. */
export function offeredRoots(scope: RuleScope, context: Context): Root[] {
  const roots = rootsOf({ ...scope, isUnused: false }, context);
  return roots.filter((root) => {
    if (root.kind === "caller") return context.hasAuthSection && root.name === "req_user";
    if (root.kind === "params") return scope.params.length > 0;
    return roots.find((other) => other.name === root.name) === root;
  });
}
