import type { Collection, ModelOperation } from "@create-routes/core";
import { bodyFields, camelCase, defaultPath, valueFields } from "@create-routes/core";
import { isOptionalOnCreate } from "../../models/field-code.js";
import { collectionFile, prismaType, queryType, schemaType } from "../../models/symbols.js";
import { member, objectLiteral } from "../../print/escape.js";
import type { Output } from "../../print/output.js";
import { libHelper } from "../../print/output.js";
import { serviceNamespace } from "../../services/index.js";
import { bodyData } from "./custom-input.js";
import type { ModelRoute } from "./model-route.js";
import { routeContext } from "./route-context.js";
import { RouteRules } from "./route-rules.js";
import { UrlRows } from "./url-rows.js";
import { schemasOf } from "./validation-file.js";

const READING_ORDER: ModelOperation[] = [
  "findMany",
  "findOne",
  "createOne",
  "createMany",
  "updateOne",
  "updateMany",
  "deleteOne",
  "deleteMany",
];

/** `<model>.controller.ts`: for each operation, a function from a request to a call of the service. */
export function emitController(
  collection: Collection,
  routes: readonly ModelRoute[],
  output: Output,
): void {
  const file = output.file(collectionFile(collection, "controller"));
  file.declare(...READING_ORDER, "context", "args", "parent", "row");
  const routeOf = (operation: ModelOperation): ModelRoute | undefined =>
    routes.find((route) => route.target.operation === operation);
  const urls = new UrlRows(collection, routes, file, output);
  const handlers = READING_ORDER.flatMap((operation) => {
    const route = routeOf(operation);
    if (!route) return [];
    const rules = new RouteRules(route, file, output);
    const body = handlerBody(rules, urls, routeOf("findOne"));
    return `export const ${operation}: ${handlerType(rules)} = async (req, res) => {\n${body}\n};`;
  });
  file.add(...handlers);
}

function handlerBody(rules: RouteRules, urls: UrlRows, read: ModelRoute | undefined): string {
  const { route, file, output } = rules;
  const { api, collection, operation } = route.target;
  const view = {
    operation,
    lib: libHelper(file, output),
    service: file.use(serviceNamespace(api, output)),
    context: routeContext(rules, urls, read),
  };
  const rows = (): string => file.local(camelCase(defaultPath(api.model)));
  if (operation === "findMany") {
    const [under, enterParent] = [urls.under(), urls.enterParent(rules)];
    const args = under ? "args" : "query";
    return output.render("controller/find-many", {
      ...view,
      rows: rows(),
      under,
      enterParent,
      args,
    });
  }

  const isOne = operation.endsWith("One");
  const isCreate = operation.startsWith("create");
  const hasData = isCreate || operation.startsWith("update");
  const { uploads } = route.http;
  const write = {
    ...view,
    isCreate,
    args: objectLiteral([
      ["where", isCreate ? undefined : isOne ? urls.row(rules) : "query.where"],
      ["data", hasData ? dataOf(rules) : undefined],
      ["select", "query.select"],
    ]),
    // Files stay exactly when a row has their path.
    keepsUploads:
      hasData && operation !== "createMany" && uploads && uploads.attachToBody !== false,
  };
  if (!isOne) return output.render("controller/many", { ...write, rows: rows() });
  const row = file.local(camelCase(api.name));
  const key = collection.params.map(({ field }) => member(row, field.name));
  return output.render("controller/one", {
    ...write,
    row,
    // A resource answers everything with 200.
    location:
      isCreate &&
      !collection.isResource &&
      `${view.lib("read/reply", "locationOf")}(req, ${key.join(", ")})`,
    isSilent: operation === "deleteOne" && !collection.isResource,
  });
}

function dataOf({ route, file, output }: RouteRules): string {
  const { api, collection, operation } = route.target;
  const isBulk = operation === "createMany";
  const row = bodyData(route, isBulk ? "row" : "req.body", file, output);
  const data = !isBulk
    ? row
    : route.http.validation?.body
      ? `req.body.map((row) => ${row})`
      : "req.body";
  const given = [...bodyFields(collection), ...api.set.map(({ field }) => field)];
  // The rest of a new row comes from the URL, or is for an interceptor or a hook to fill.
  const hasGaps = valueFields(api.model).some(
    (field) => !isOptionalOnCreate(field) && !given.includes(field),
  );
  if (!operation.startsWith("create") || !hasGaps) return data;
  // A body without fields has a type that overlaps with none.
  const isEmpty = bodyFields(collection).length === 0;
  return `${data}${isEmpty ? " as object" : ""} as ${prismaType(api, isBulk ? "CreateManyInput[]" : "UncheckedCreateInput", file, output)}`;
}

function handlerType({ route, file, output, userMember }: RouteRules): string {
  const { api, collection, operation } = route.target;
  const { params, body } = schemasOf(operation, collection);
  const parts = [
    params && `params: ${file.useType(schemaType(collection, params, output))}`,
    body && `body: ${file.useType(schemaType(collection, body, output))}`,
    `query: ${file.useType(queryType(api, output))}`,
    userMember,
  ];
  return `${file.useType(output.lib("http/handler", "Handler"))}<{ ${parts.filter(Boolean).join("; ")} }>`;
}
