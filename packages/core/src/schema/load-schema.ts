import { contentSpan } from "../config/expect.js";
import type { StringValue } from "../config/value.js";
import type { Diagnostic } from "../source/diagnostic.js";
import type { Findings } from "../source/findings.js";
import type { Host } from "../source/host.js";
import { relativePath, resolvePath } from "../source/paths.js";
import { startOf } from "../source/span.js";
import { adaptToPrisma7, PREVIEW_FLAGS } from "./adapt.js";
import { buildModel } from "./build-model.js";
import type { DataModel } from "./data-model.js";
import type { SchemaFile } from "./find-schema.js";
import { declaredSchemaPath, findSchemaFiles, readSchemaFiles } from "./find-schema.js";
import { parseWithPrisma } from "./prisma-parser.js";
import { explainErrors, schemaError } from "./schema-errors.js";
import { readSchemaSettings } from "./schema-settings.js";

export interface SchemaLocation {
  root: string;
  /** The config's `schema`. */
  configured?: StringValue;
}

/** Either a model, or the errors that stand in its way. */
export interface SchemaResult {
  model?: DataModel;
  errors: Diagnostic[];
}

/** Keeps one project's schema between analyses. */
export class SchemaCache {
  /** How often Prisma's parser has run. */
  parseCount = 0;
  /** The schema files of the latest load. */
  files: readonly SchemaFile[] = [];
  /** The files that the model was read from, to which its spans belong. */
  goodFiles: readonly SchemaFile[] = [];
  #result: SchemaResult = { errors: [] };

  /** While the files are broken or gone, the model is the last good one. */
  load(files: readonly SchemaFile[]): SchemaResult {
    const isSame =
      files.length === this.files.length &&
      files.every(
        ({ path, text }, i) => path === this.files[i]?.path && text === this.files[i].text,
      );
    if (isSame) return this.#result;
    if (files.length > 0) this.parseCount += 1;
    const { model = this.#result.model, errors } = parseSchema(files);
    this.files = files;
    if (model !== this.#result.model) this.goodFiles = files;
    this.#result = { model, errors };
    return this.#result;
  }
}

export function loadSchema(
  location: SchemaLocation,
  host: Host,
  findings: Findings,
  cache = new SchemaCache(),
): DataModel | undefined {
  const { root, configured } = location;
  const files = configured
    ? readSchemaFiles(resolvePath(root, configured.value), host)
    : findSchemaFiles(root, host);
  if (files.length === 0) findings.report(missingSchema(location, host));
  const { model, errors } = cache.load(files);
  for (const error of errors) findings.report(error);
  for (const file of files) checkEncoding(file, findings);
  return model;
}

/** Reads schema files written for Prisma 5, 6 or 7. */
export function parseSchema(sources: readonly SchemaFile[]): SchemaResult {
  const [first] = sources;
  if (!first) return { errors: [] };
  const failure = (message: string, hint: string): SchemaResult => ({
    errors: [schemaError(startOf(first.path), message, hint)],
  });
  const unreadable = (reason: string): SchemaResult =>
    failure(`Prisma could not read the schema: ${reason}`, "Run `prisma validate` to learn more.");

  const files = sources.map(adaptToPrisma7);
  const adapted = files.map((file) => ({ path: file.path, text: file.adapted }));
  const result = parseWithPrisma([...adapted, PREVIEW_FLAGS]);
  if (result.kind === "crashed") return unreadable(result.reason);
  if (result.kind === "rejected") {
    const errors = explainErrors(result.errors, files);
    return errors.length > 0 ? { errors } : unreadable(result.errors[0]?.text ?? "");
  }
  const settings = readSchemaSettings(files);
  if (settings)
    return {
      model: { ...settings, ...buildModel(result.schema, files, settings.provider) },
      errors: [],
    };
  return failure(
    "The schema has no datasource block, so its database is not known.",
    'Add a `datasource db` block with a line such as provider = "postgresql". If it is in another file, name the folder as the schema.',
  );
}

function missingSchema({ root, configured }: SchemaLocation, host: Host): Diagnostic {
  const named = configured
    ? { path: resolvePath(root, configured.value), span: contentSpan(configured) }
    : declaredSchemaPath(root, host);
  if (named) {
    return schemaError(
      named.span,
      `There is no Prisma schema at ${relativePath(root, named.path) || "."}.`,
      "Name a .prisma file, or a folder that holds some.",
    );
  }
  return schemaError(
    startOf(`${root}/prisma/schema.prisma`),
    "No Prisma schema was found.",
    "Create prisma/schema.prisma, or set `schema` in routes.config.ts to the schema's file or folder.",
  );
}

/** Prisma takes such a file too, so this is no error. */
function checkEncoding({ path, text }: SchemaFile, findings: Findings): void {
  const start = text.indexOf("\uFFFD");
  if (start < 0) return;
  const message = "This file is not UTF-8, so some of its characters could not be read.";
  findings.warn("schema", { file: path, start, end: start + 1 }, message, {
    hint: "Save it as UTF-8.",
  });
}
