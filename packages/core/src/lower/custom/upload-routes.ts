import { upperFirst } from "../../source/words.js";
import type { Context } from "../../table/context.js";
import type { UploadTarget } from "../../table/custom.js";
import type { Place } from "../../table/options.js";
import { ROUTE_OPTIONS } from "../../table/options.js";
import { fixed, fixedSegments, param } from "../../table/path.js";
import type { Method, Route } from "../../table/route.js";
import type { UploadOperation } from "../../table/settings.js";
import { UPLOAD_OPERATIONS } from "../../table/settings.js";
import { resolveOptions } from "../options/resolve.js";

const METHOD_OF: Record<UploadOperation, Method> = {
  uploadFile: "POST",
  findFile: "GET",
  updateFile: "PATCH",
  deleteFile: "DELETE",
};

/** The four routes that a top-level `uploads` section asks for. */
export function uploadRoutes(context: Context): Route<UploadTarget>[] {
  const settings = context.http.uploads;
  if (!settings) return [];
  return UPLOAD_OPERATIONS.flatMap((operation) => {
    const entry = settings.options[operation];
    const own = context.expect.entries(entry?.value, ROUTE_OPTIONS, operation);
    const folder = [fixed("uploads"), param("kind")];
    const site = {
      method: METHOD_OF[operation],
      segments: operation === "uploadFile" ? folder : [...folder, param("name")],
      span: entry?.keySpan ?? settings.span,
    };
    const place: Place = { ...site, kind: "upload", rows: [] };
    const { disabled, access, http } = resolveOptions([settings.options, own], place, context);
    if (disabled) return [];
    return {
      ...site,
      router: "uploads/uploads",
      interceptors: { module: "uploads", operation: upperFirst(operation) },
      access,
      http,
      target: { kind: "upload", operation },
    };
  });
}

/** `:kind` is one segment, so each `uploadDir` of several is served by a route of its own. */
export function nestedFolderRoutes(routes: readonly Route[]): Route<UploadTarget>[] {
  const findFile = routes.find(
    ({ target }) => target.kind === "upload" && target.operation === "findFile",
  );
  if (!findFile) return [];
  const folders = new Set(routes.flatMap(({ http }) => http.uploads?.uploadDir ?? []));
  return [...folders]
    .filter((folder) => folder.includes("/"))
    .map((folder) => ({
      ...findFile,
      segments: [...fixedSegments(`uploads/${folder}`), param("name")],
      target: { kind: "upload", operation: "findFile", folder },
    }));
}
