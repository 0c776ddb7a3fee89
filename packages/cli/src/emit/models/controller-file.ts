import type { Collection, ModelOperation } from "@create-routes/core";
import { kebabCase } from "@create-routes/core";
import type { Output } from "../output.js";
import { render } from "../template.js";
import type { ModelRoute } from "./handler-scope.js";
import { HandlerScope } from "./handler-scope.js";
import { VIEWS } from "./operation-views.js";
import { collectionFile, queryType, schemaType } from "./symbols.js";
import { schemasOf } from "./validation-file.js";

/** The variables that the controller templates declare. */
const TEMPLATE_LOCALS =
  "select orderBy skip take count keys row rows rule written batch exists shown linked settled".split(
    " ",
  );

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

/** Whether a row has been written, by the time of the reply. */
const IS_WRITTEN: Partial<Record<ModelOperation, string>> = {
  createOne: "true",
  updateOne: "true",
  updateMany: "keys.length > 0",
};

/** `<model>.controller.ts`: a function with a visible Prisma call for each operation. */
export function emitController(
  collection: Collection,
  routes: readonly ModelRoute[],
  output: Output,
): void {
  const file = output.file(collectionFile(collection, "controller"));
  file.declare(...READING_ORDER, ...TEMPLATE_LOCALS);
  const routeOf = (operation: ModelOperation): ModelRoute | undefined =>
    routes.find((route) => route.target.operation === operation);
  for (const operation of READING_ORDER) {
    const route = routeOf(operation);
    if (!route) continue;
    const scope = new HandlerScope(route, file, output);
    const view = VIEWS[operation](scope, routeOf("findOne"));
    const body = keepingUploads(render(`controller/${kebabCase(operation)}`, view), route);
    const req = /(?<![\w.])req\b|\.\.\.req\b/.test(body) ? "req" : "_req";
    file.add(
      `export const ${operation}: ${handlerType(scope)} = async (${req}, res) => {\n${body}\n};`,
    );
  }
}

/** Files stay exactly when a row has their path. That is known ahead of the reply, the last line. */
function keepingUploads(body: string, { http: { uploads }, target }: ModelRoute): string {
  const isWritten = IS_WRITTEN[target.operation];
  if (!isWritten || !uploads || uploads.attachToBody === false) return body;
  return body.replace(/.+\s*$/, (reply) => `res.locals.keepUploads = ${isWritten};\n${reply}`);
}

function handlerType({ route, collection, api, file, output, usesUser }: HandlerScope): string {
  const { params, body } = schemasOf(route.target.operation, collection);
  const caller = usesUser && file.useType(output.generated("auth/caller", "Caller"));
  const parts = [
    params && `params: ${file.useType(schemaType(collection, params, output))}`,
    body && `body: ${file.useType(schemaType(collection, body, output))}`,
    `query: ${file.useType(queryType(api, output))}`,
    caller && `user: ${caller}${route.access.login === "required" ? "" : " | undefined"}`,
  ];
  return `${file.useType(output.lib("handler", "Handler"))}<{ ${parts.filter(Boolean).join("; ")} }>`;
}
