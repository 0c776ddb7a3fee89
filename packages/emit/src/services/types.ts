import type { ModelApi } from "@create-routes/core";
import {
  hooksModule,
  isAlways,
  relativePath,
  unfilledFields,
  valueFields,
} from "@create-routes/core";
import { modelFile, prismaType } from "../models/symbols.js";
import { literal, objectLiteral } from "../print/escape.js";
import type { Output } from "../print/output.js";
import { CONTEXT_FILE, serviceType } from "./symbols.js";

function union(names: readonly string[]): string {
  return names.map(literal).join(" | ") || "never";
}

/** `service-context.ts`: the types that all services share. */
export function emitContext(output: Output): void {
  const { models, auth } = output.table;
  const file = output.file(CONTEXT_FILE);
  file.declare("Tx", "App", "Context");
  const hidden = models.map(({ model, hidden: names }) => {
    const fields = valueFields(model).filter(({ name }) => names.has(name));
    return [
      model.name,
      fields.length > 0 ? union(fields.map(({ name }) => name)) : undefined,
    ] as const;
  });
  const guarded = models.filter((api) => !isAlways(api.readRule));
  file.add(
    output.render("service/context", {
      HttpError: file.use(output.lib("http-error", "HttpError")),
      prisma: file.useType(output.prisma),
      Caller: auth ? file.useType(output.generated("auth/caller", "Caller")) : "undefined",
      hidden: hidden.some(([, names]) => names) ? objectLiteral(hidden) : "object",
      guarded: union(guarded.map((api) => api.model.name)),
      CallContext: file.useType(output.lib("service/types", "CallContext")),
    }),
  );
}

/** The types of a model's service and hooks, in `<model>.types.ts`. */
export function emitServiceTypes(api: ModelApi, output: Output): void {
  const { model, service } = api;
  const file = output.file(modelFile(api, "types"));
  const [Types, Service, Hooks] = (["Types", "Service", "Hooks"] as const).map(
    (kind) => serviceType(api, kind, output).name,
  ) as [string, string, string];
  file.declare(Types, Service, Hooks);
  const type = (suffix: string, exists: unknown = true): string =>
    exists ? prismaType(api, suffix, file, output) : "never";
  const filled = [
    ...api.set.map(({ field }) => field),
    ...(api.hooks.has("creating") ? unfilledFields(model, api.writable) : []),
  ];
  const members = {
    payload: `${file.useType(output.client("Prisma"))}.$${model.name}Payload`,
    where: type("WhereInput"),
    unique: type("WhereUniqueInput", service.findOne !== undefined),
    select: type("Select"),
    orderBy: type("OrderByWithRelationInput"),
    create: type("UncheckedCreateInput", service.createOne !== undefined),
    createMany: type("CreateManyInput", service.createMany !== undefined),
    update: type("UncheckedUpdateInput", service.updateOne !== undefined),
    updateMany: type("UncheckedUpdateManyInput", service.updateMany !== undefined),
    filled: union([...new Set(filled.map(({ name }) => name))]),
  };
  file.add(
    output.render("service/types", {
      Types,
      Service,
      Hooks,
      App: file.useType(output.generated(CONTEXT_FILE, "App")),
      members: Object.entries(members).map(([name, value]) => `${name}: ${value}`),
      ServiceOf: file.useType(output.lib("service/types", "Service")),
      HooksOf: service.updateOne && file.useType(output.lib("service/types", "Hooks")),
      hooksFile: `${relativePath(output.layout.root, hooksModule(api.name, output.layout))}.ts`,
    }),
  );
}
