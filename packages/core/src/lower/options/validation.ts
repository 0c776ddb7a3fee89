import type { Value } from "../../config/value.js";
import type { Span } from "../../source/span.js";
import type { BaseContext } from "../../table/context.js";
import type { Validation } from "../../table/validator.js";
import { Validator } from "../../table/validator.js";
import { isFalse } from "./switch.js";

const CLASS = /^(@|(export\s+)?(default\s+)?(abstract\s+)?class\b)/;
const BARE_NAME = /^[\w$.]+$/;

const WANTED = "a zod schema or a class-validator class";

export function readValidator(value: Value, context: BaseContext): Validator | undefined {
  if (value.kind === "function") return context.expect.mismatch(value, WANTED);
  const code = context.expect.code(value, WANTED);
  if (!code) return undefined;
  const { node, file } = code;
  const span = { file: file.fileName, start: node.getStart(file), end: node.end };
  return new Validator(code, span, value.span.file, mayBeClass(value.span, context));
}

function mayBeClass({ file, start, end }: Span, { config, host, layout }: BaseContext): boolean {
  const written = config.graph?.load(file).file.text.slice(start, end) ?? "";
  if (CLASS.test(written)) return true;
  // What comes from a package or through a path alias is not read, so it could be either.
  if (!BARE_NAME.test(written)) return false;
  return host.readFile(`${layout.root}/package.json`)?.includes('"class-validator"') ?? false;
}

export function readValidation(value: Value, context: BaseContext): Validation | undefined {
  if (isFalse(value)) return undefined;
  const { expect, findings } = context;
  if (value.kind === "opaque" && !value.isUndeclared) {
    findings.error("not-static", value.span, "Expected { body, query, params }, but found code.", {
      hint: "Say which part it validates, as in validation: { body: schema }.",
    });
    return undefined;
  }
  const parts = expect.entries(value, ["body", "query", "params"], "validation");
  return Object.fromEntries(
    Object.entries(parts).map(([part, { value: given }]) => [
      part,
      isFalse(given) ? undefined : readValidator(given, context),
    ]),
  );
}
