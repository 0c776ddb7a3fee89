import type { Route, RouteTable, UploadTarget } from "@create-routes/core";
import { allRoutes, camelCase, FILE_KINDS, groupBy, upperFirst } from "@create-routes/core";
import type { ApiDocument, JsonSchema, Operation } from "../../openapi/document.js";
import { jsonContent } from "../../openapi/document.js";
import { literal, objectLiteral } from "../../print/escape.js";
import { dataProperties } from "../../print/expressions.js";
import type { Output } from "../../print/output.js";
import { fromPackage } from "../../print/output.js";
import { SourceFile } from "../../print/source-file.js";
import { MULTIPART } from "../common/body-steps.js";
import { BINARY } from "../common/describe-body.js";
import { callerType, validatorType } from "../common/handler-types.js";
import { interceptorsModule } from "../common/interceptors.js";
import type { RouteKind, RouteSteps } from "../common/route-kind.js";
import { RouteLine } from "../common/route-line.js";
import { fileStore, limitProperties } from "../common/uploads.js";

type UploadRoute = Route<UploadTarget>;

const CONTROLLER = "uploads/uploads.controller";

export const uploadKind: RouteKind<UploadTarget> = { emit, steps, describe };

/** The folders that can be read: those of the kinds, and those that routes upload to. */
function servedFolders(table: RouteTable): string[] {
  const own = allRoutes(table).flatMap((route) => route.http.uploads?.uploadDir ?? []);
  return [...new Set([...FILE_KINDS, ...own])];
}

function emit(routes: UploadRoute[], output: Output): void {
  const settings = output.table.http.uploads;
  if (!settings || routes.length === 0) return;
  const has = Object.fromEntries(routes.map(({ target }) => [target.operation, true]));
  const file = output.file(CONTROLLER);
  file.declare("kinds", "folders", ...Object.keys(has));
  const lib = (name: string, isUsed: unknown, module = "kinds"): string | undefined =>
    isUsed ? file.use(output.lib(`uploads/${module}`, name)) : undefined;
  const kinds = Object.entries(settings.kinds).map(([name, { kind, maxCount, ...limits }]) => {
    const rules = objectLiteral([
      ...dataProperties({ kind, maxCount }),
      ...limitProperties(limits),
    ]);
    return [name, rules] as const;
  });
  const view = {
    ...has,
    kinds: objectLiteral(kinds),
    folders: literal(servedFolders(output.table)),
    Kinds: file.useType(output.lib("uploads/kinds", "Kinds")),
    Handler: file.useType(fromPackage("express", "RequestHandler")),
    store: file.use(fileStore(output)),
    fileReplies: lib("fileReplies", has.uploadFile ?? has.updateFile),
    namedFile: lib("namedFile", has.findFile ?? has.updateFile ?? has.deleteFile),
    interceptors: has.findFile && file.use(interceptorsModule("uploads", output)),
    sendFile: lib("sendFile", has.findFile, "send-file"),
  };
  file.add(output.render("uploads/controller", view));
  emitInterceptorTypes(routes, output);
}

/** The types of the interceptors, and the stub in which the user writes them. */
function emitInterceptorTypes(routes: UploadRoute[], output: Output): void {
  const file = output.file("uploads/uploads.types");
  file.declare("UploadInterceptors");
  // The routes of nested folders have the options of their operation's first route.
  const known = [...groupBy(routes, ({ target }) => target.operation)].flatMap(
    ([operation, [route]]) => {
      const user = callerType(route, file, output);
      const query = validatorType("query", new RouteLine(route, file, output));
      const parts = [
        user && `user: ${user}`,
        query && `query: ${file.useType(output.lib("http/route-handler", "Validated"))}<${query}>`,
      ].filter(Boolean);
      return parts.length > 0 ? `${upperFirst(operation)}: { ${parts.join("; ")} }` : [];
    },
  );
  const base = file.useType(output.lib("uploads/kinds", "UploadInterceptors"));
  file.add(
    `export type UploadInterceptors = ${base}${known.length > 0 ? `<{ ${known.join("; ")} }>` : ""};`,
  );

  const { path } = interceptorsModule("uploads", output);
  const types = new SourceFile(path, output.layout).specifier({ file: file.path });
  output.stubs.set(`${path}.ts`, output.render("uploads/interceptors", { types: literal(types) }));
}

function steps(
  { target: { operation, folder } }: UploadRoute,
  router: SourceFile,
  output: Output,
): RouteSteps {
  const controller = router.use(output.generated(CONTROLLER, "controller", "namespace"));
  const handler = `${controller}.${operation}`;
  if (folder) {
    const inFolder = router.use(output.lib("uploads/kinds", "inFolder"));
    return { match: [`${inFolder}(${literal(folder)})`], handler };
  }
  if (operation === "findFile" || operation === "deleteFile") return { handler };
  const args = [
    router.use(fileStore(output)),
    `${controller}.kinds`,
    ...(operation === "updateFile" ? [1] : []),
  ];
  const receive = router.use(output.lib("uploads/kinds", "receiveKind"));
  return { bodyParser: () => `${receive}(${args.join(", ")})`, handler };
}

const FILE: JsonSchema = {
  type: "object",
  required: ["name", "pathname", "url", "originalName", "type", "size"],
  properties: {
    name: { type: "string", description: "The random name under which it is stored." },
    pathname: { type: "string", description: "Its folder and name, such as `/images/9f2c.png`." },
    url: { type: "string" },
    originalName: { type: "string" },
    type: { type: "string", description: "The media type, as found in its content." },
    size: { type: "integer" },
  },
};

function describe(
  { target: { operation, folder } }: UploadRoute,
  document: ApiDocument,
): Operation {
  const file = (): JsonSchema =>
    document.component("schemas", "UploadedFile", () => FILE, "uploaded file");
  const form = (name: string, schema: JsonSchema): Operation["requestBody"] => ({
    required: true,
    content: { [MULTIPART]: { schema: objectOf(name, schema) } },
  });
  const reply = (description: string, data: JsonSchema): Operation["responses"][string] => ({
    description,
    content: jsonContent(objectOf("data", data)),
  });
  const bytes = { "*/*": { schema: BINARY } };
  const parts: Record<
    typeof operation,
    () => Pick<Operation, "summary" | "requestBody" | "responses">
  > = {
    uploadFile: () => ({
      summary: "Upload files",
      requestBody: form("files", { type: "array", items: BINARY }),
      responses: { 201: reply("The stored files.", { type: "array", items: file() }) },
    }),
    findFile: () => ({
      summary: "Download a file",
      responses: {
        200: { description: "The file.", content: bytes },
        206: { description: "The range that was asked for.", content: bytes },
        304: { description: "The client has this file." },
        416: {
          description: "The range lies outside the file.",
          content: jsonContent({ type: "object" }),
        },
      },
    }),
    updateFile: () => ({
      summary: "Replace a file",
      requestBody: form("file", BINARY),
      responses: { 200: reply("The new file, which has a new name.", file()) },
    }),
    deleteFile: () => ({
      summary: "Delete a file",
      responses: { 204: { description: "Deleted." } },
    }),
  };
  const own = parts[operation]();
  const plain = servedFolders(document.table).filter((name) => !name.includes("/"));
  const kinds = operation === "findFile" ? plain : FILE_KINDS;
  return {
    operationId: folder ? camelCase(`${operation} in ${folder}`) : operation,
    tags: ["Uploads"],
    parameters: folder
      ? []
      : [{ name: "kind", in: "path", schema: { type: "string", enum: kinds } }],
    ...own,
    responses: {
      ...own.responses,
      ...document.errors(400, 404),
      ...(operation !== "uploadFile" && document.errors(412)),
    },
  };
}

function objectOf(name: string, schema: JsonSchema): JsonSchema {
  return { type: "object", required: [name], properties: { [name]: schema } };
}
