import type { UploadOperation } from "../options/index.js";
import { UPLOAD_OPERATIONS } from "../options/index.js";
import type { Context } from "../../table/context.js";
import type { Place } from "../options/resolve.js";
import { resolveOptions, ROUTE_OPTIONS } from "../options/resolve.js";
import { fixed, fixedSegments, param } from "../../table/path.js";
import type { Method, Route } from "../../table/route.js";
import { upperFirst } from "../../source/words.js";

export interface UploadTarget {
  kind: "upload";
  operation: UploadOperation;
  /** A nested `uploadDir`, which the path spells out in place of `:kind`. */
  folder?: string;
}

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
