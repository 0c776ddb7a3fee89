import type { UploadOperation } from "../http/index.js";
import { UPLOAD_OPERATIONS } from "../http/index.js";
import type { Context } from "../routes/context.js";
import type { Place } from "../routes/options.js";
import { resolveOptions, ROUTE_OPTIONS } from "../routes/options.js";
import { fixed, fixedSegments, param } from "../routes/path.js";
import type { Method, Route } from "../routes/route.js";
import { upperFirst } from "../routes/words.js";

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
