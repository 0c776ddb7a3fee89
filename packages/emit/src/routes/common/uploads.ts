import type { FileLimits, Uploads } from "@create-routes/core";
import { carry } from "../../carry/index.js";
import type { Property } from "../../print/escape.js";
import { literal, objectLiteral } from "../../print/escape.js";
import { dataProperties } from "../../print/expressions.js";
import type { Output } from "../../print/output.js";
import type { Export } from "../../print/source-file.js";
import type { RouteLine } from "./route-line.js";

const STORE_FILE = "uploads/store";
const withStore = new WeakSet<Output>();

/** The app's one `FileStore`, written when a route first needs it. */
export function fileStore(output: Output): Export {
  if (!withStore.has(output)) {
    withStore.add(output);
    const file = output.file(STORE_FILE);
    file.declare("fileStore");
    const { http, settings } = output.table;
    const { storage, dir = "uploads", baseUrl = `${settings.prefix}/uploads` } = http.uploads ?? {};
    const view = {
      FileStore: file.useType(output.lib("uploads/receive", "FileStore")),
      storage: storage
        ? carry(storage, "storage", file, output, output.lib("uploads/storage", "Storage"))
        : `${file.use(output.lib("uploads/storage", "folderStorage"))}(${literal(dir)})`,
      baseUrl: literal(baseUrl),
    };
    file.add(output.render("uploads/store", view));
  }
  return output.generated(STORE_FILE, "fileStore");
}

export function limitProperties({ maxSize, allowedFileTypes: types }: FileLimits): Property[] {
  const allowed =
    types && (Array.isArray(types) ? literal(types) : `/${types.source}/${types.flags}`);
  return [...dataProperties({ maxSize }), ["allowedFileTypes", allowed]];
}

export function uploadStep(
  uploads: Uploads,
  formLimits: string | undefined,
  line: RouteLine,
): string {
  const { type, fields, uploadDir, attachToBody, deleteOnError } = uploads;
  const [first] = fields;
  const named =
    type === "fields"
      ? { fields: fields.map(({ name, maxCount }) => ({ name, maxCount })) }
      : { field: first?.name, maxCount: type === "array" ? first?.maxCount : undefined };
  const options = objectLiteral([
    ...dataProperties({ type, ...named, uploadDir }),
    ...limitProperties({ ...line.output.table.http.uploads, ...uploads }),
    ...dataProperties({ attachToBody, deleteOnError }),
    ["form", formLimits === "{}" ? undefined : formLimits],
  ]);
  const store = line.file.use(fileStore(line.output));
  return line.hoist("upload", `${line.lib("uploads/upload", "upload")}(${store}, ${options})`);
}
