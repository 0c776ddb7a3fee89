import type { Entries, Expect } from "../../config/expect.js";
import type { Value } from "../../config/value.js";
import type { Model, ValueField } from "../../schema/data-model.js";
import { valueFields } from "../../schema/data-model.js";
import { unknownName } from "../../source/findings.js";
import type { Context } from "../../table/context.js";
import type { FileLimits, Uploads } from "../../table/http-options.js";
import { defined, isFalse, requireKeys } from "./switch.js";
import { readPlainPath } from "./top-level.js";

export const DEFAULT_MAX_COUNT = 30;
export const FILE_LIMITS = ["maxSize", "allowedFileTypes"] as const;

const KEYS = [
  "type",
  "field",
  "fields",
  "maxCount",
  "uploadDir",
  ...FILE_LIMITS,
  "attachToBody",
  "deleteOnError",
] as const;
const FIELD_NAME = /^[^[\]"\p{Cc}]+(\[[^[\]"\p{Cc}]+\])*(\[\])?$/u;
const FILE_TYPE = /^\.?[a-z\d]{1,10}$|^[a-z]+\/([\w.+-]+|\*)$/i;
/** Which of the keys that name fields each type takes. The first is required. */
const FIELD_KEYS = { single: ["field"], array: ["field", "maxCount"], fields: ["fields"] } as const;

export function readFileLimits(
  { maxSize, allowedFileTypes }: Entries<(typeof FILE_LIMITS)[number]>,
  expect: Expect,
): FileLimits {
  return defined({
    maxSize: expect.integer(maxSize?.value, 1),
    allowedFileTypes: allowedFileTypes && readFileTypes(allowedFileTypes.value, expect),
  });
}

function readFileTypes(value: Value, expect: Expect): FileLimits["allowedFileTypes"] {
  if (value.kind === "regexp") return value;
  if (value.kind !== "array" || value.items.length === 0) {
    return expect.mismatch(value, 'a list such as [".png"], or a regular expression');
  }
  return expect.strings(value)?.flatMap((type) => {
    if (FILE_TYPE.test(type.value)) return type.value.toLowerCase().replace(/^\w+$/, ".$&");
    return expect.mismatch(type, 'an extension such as ".png", or a type such as "image/*"') ?? [];
  });
}

export function readUploads(value: Value, context: Context): Uploads | undefined {
  const { expect } = context;
  if (isFalse(value)) return undefined;
  const options = expect.entries(value, KEYS, "uploads");
  requireKeys(value, options, ["type"], '{ type: "single", field: "avatar" }', expect);
  const type = expect.oneOf(options.type?.value, ["single", "array", "fields"]);
  const rest = {
    ...readFileLimits(options, expect),
    uploadDir: readPlainPath(options.uploadDir?.value, expect)?.join("/") || undefined,
    attachToBody: readAttachment(options.attachToBody?.value, context),
    deleteOnError: expect.boolean(options.deleteOnError?.value),
  };
  return type && { type, fields: readFields(type, value, options, expect), ...rest };
}

function readAttachment(value: Value | undefined, context: Context): Uploads["attachToBody"] {
  if (isFalse(value)) return false;
  const how = context.expect.oneOf(value, ["pathname", "url", "file"]);
  if (value && how === "url" && !context.http.uploads) {
    context.findings.warn("bad-value", value.span, "No route serves these URLs.", {
      hint: "Add the upload routes with a top-level section: uploads: {}.",
    });
  }
  return how;
}

function readFields(
  type: Uploads["type"],
  value: Value,
  options: Entries<(typeof KEYS)[number]>,
  expect: Expect,
): Uploads["fields"] {
  const taken: readonly string[] = FIELD_KEYS[type];
  const strays = [options.field, options.fields, options.maxCount].flatMap((entry) =>
    entry && !taken.includes(entry.key) ? entry : [],
  );
  for (const { key, keySpan } of strays) {
    expect.findings.error("bad-value", keySpan, `An upload of type "${type}" has no "${key}".`, {
      hint: `It takes ${taken.join(" and ")}.`,
    });
  }
  const example = type === "fields" ? 'fields: [{ name: "cover" }]' : 'field: "avatar"';
  if (strays.length === 0) requireKeys(value, options, [FIELD_KEYS[type][0]], example, expect);
  if (type !== "fields") {
    const most = expect.integer(options.maxCount?.value, 1) ?? DEFAULT_MAX_COUNT;
    return readField(options.field?.value, type === "single" ? 1 : most, expect);
  }
  return (expect.array(options.fields?.value) ?? []).flatMap((item) => {
    const field = expect.entries(item, ["name", "maxCount"], "an upload field");
    requireKeys(item, field, ["name"], '{ name: "cover", maxCount: 1 }', expect);
    const most = expect.integer(field.maxCount?.value, 1) ?? DEFAULT_MAX_COUNT;
    return readField(field.name?.value, most, expect);
  });
}

function readField(value: Value | undefined, maxCount: number, expect: Expect): Uploads["fields"] {
  const name = expect.string(value);
  if (!name) return [];
  if (FIELD_NAME.test(name.value) && !name.value.includes("__proto__")) {
    return [{ name: name.value, maxCount, span: name.spanOf(0, rootOf(name.value).length) }];
  }
  return expect.mismatch(name, 'a name such as "photo" or "profile[photo]"') ?? [];
}

function rootOf(name: string): string {
  return name.replace(/\[.*/s, "");
}

/** A model's generated schema would refuse every file that has no fitting field to go to. */
export function checkAttachedFields(uploads: Uploads, model: Model, { findings }: Context): void {
  const among = valueFields(model);
  for (const attached of uploads.attachToBody === false ? [] : uploads.fields) {
    const { span } = attached;
    const name = rootOf(attached.name);
    const field = among.find((candidate) => candidate.name === name);
    if (field) {
      const hint = misfit(uploads, attached, field);
      const message = `${model.name}.${name} cannot hold what this upload gives.`;
      if (hint) findings.warn("bad-value", span, message, { hint });
      continue;
    }
    const message = `${model.name} has no field "${name}" to keep this file's path in.`;
    const hint = "Name a field, or set attachToBody: false and read req.file in an interceptor.";
    const diagnostic = unknownName({ name, span, among, code: "unknown-field", message, hint });
    findings.report({ severity: "warning", ...diagnostic });
  }
}

/** How to mend an upload whose value is not of its field's type. */
function misfit(
  { type, attachToBody }: Uploads,
  { name, maxCount }: Uploads["fields"][number],
  field: ValueField,
): string | undefined {
  const scalar = field.kind === "scalar" ? field.type : undefined;
  if (field.kind === "composite" || scalar === "Json") return undefined;
  if (attachToBody === "file" || /\[[^\]]/.test(name)) return "An object needs a Json field.";
  if (scalar !== "String") return "A path needs a String field.";
  if ((type === "array" || maxCount > 1) === field.isList) return undefined;
  return field.isList
    ? 'It gives one path. For a list, use type: "array".'
    : 'It gives a list. For one path, use type: "single", or maxCount: 1 in fields.';
}
