import type { ModelApi } from "@create-routes/core";
import { bodyFields } from "@create-routes/core";
import { isOptionalOnCreate } from "../../models/field-code.js";
import { schemaExport } from "../../models/symbols.js";
import { literal, membersOf, objectLiteral } from "../../print/escape.js";
import { call, dataProperties, hoist } from "../../print/expressions.js";
import type { Output } from "../../print/output.js";
import type { SourceFile } from "../../print/source-file.js";
import { validatorType } from "../common/handler-types.js";
import type { RouteSteps } from "../common/route-kind.js";
import { RouteLine } from "../common/route-line.js";
import { querySwitches, validatorCode } from "../common/validation-steps.js";
import type { ModelRoute } from "./model-route.js";

/** A model route's steps, once its own `validation` and `uploads` have had their say. */
export function withCustomInput(
  steps: RouteSteps,
  route: ModelRoute,
  router: SourceFile,
  output: Output,
): RouteSteps {
  if (!steps.bodyParser) return steps;
  const { api, collection, operation } = route.target;
  const line = new RouteLine(route, router, output);
  const guards = api.uploadOnly
    ? [`${line.lib("http/attached", "onlyByUpload")}(${literal(api.uploadOnly)})`]
    : [];
  const validator = route.http.validation?.body;
  if (!validator) return { ...steps, prepare: [...guards, ...(steps.prepare ?? [])] };
  const isCreate = operation.startsWith("create");
  const open = [...bodyFields(collection), ...(operation.endsWith("One") ? api.links : [])];
  const options = objectLiteral([
    ["fields", router.use(schemaExport(collection, isCreate ? "create" : "update", output))],
    ...dataProperties({
      locked: api.model.fields.filter((field) => !open.includes(field)).map(({ name }) => name),
      operation,
      isPartial: (!isCreate && route.http.inherited?.includes("body")) || undefined,
    }),
  ]);
  const check = call(
    line.lib("http/model-body", "validateModelBody"),
    validatorCode(validator, "body", line),
    options,
  );
  return {
    ...steps,
    validation: { params: steps.validation?.params },
    prepare: [...guards, line.hoist("validation", check), ...(steps.prepare ?? [])],
  };
}

/** One row of the validated body, as data that Prisma may be given. */
export function bodyData(
  route: ModelRoute,
  body: string,
  file: SourceFile,
  output: Output,
): string {
  if (!route.http.validation?.body) return body;
  const { api, collection, operation } = route.target;
  const names = literal(api.model.fields.map(({ name }) => name));
  const fields = hoist(file, "fieldNames", names);
  // The validator may leave a required field for an interceptor to fill, but someone has to.
  const needed = operation.startsWith("create") ? bodyFields(collection) : [];
  const required = needed.filter((field) => !isOptionalOnCreate(field)).map(({ name }) => name);
  const storedPart = file.use(output.lib("http/model-body", "storedPart"));
  return call(storedPart, body, fields, required.length > 0 ? literal(required) : undefined);
}

/** To append to the type of the body that interceptors see: the keys that custom validators add. */
export function extraBodyType(
  api: ModelApi,
  all: readonly ModelRoute[],
  use: "create" | "update",
  file: SourceFile,
  output: Output,
): string {
  const routes = all.filter(
    ({ target, http }) => target.operation.startsWith(use) && http.validation?.body,
  );
  const types = new Set(
    routes.map((route) => validatorType("body", new RouteLine(route, file, output))),
  );
  if (types.size === 0) return "";
  const ExtraKeys = file.useType(output.lib("http/model-body", "ExtraKeys"));
  const fields = api.model.fields.map(({ name }) => literal(name)).join(" | ");
  return [...types].map((type) => ` & ${ExtraKeys}<${type}, ${fields}>`).join("");
}

/** The route's `queryParser`, `select` and `sort` as lib's `QuerySyntax`, if it has any. */
export function querySyntax(route: ModelRoute): string | undefined {
  const { parseDoubleUnderscore, parseNull, parseArray } = querySwitches(route.http.queryParser);
  const { fields, sort } = route.target.defaults ?? {};
  const defaults = (fields ?? sort) && { fields, sort };
  const syntax = membersOf(
    dataProperties({ parseDoubleUnderscore, parseNull, parseArray, defaults }),
  );
  return syntax.length > 0 ? objectLiteral(syntax) : undefined;
}
