import type { Expect } from "../../config/expect.js";
import { contentSpan } from "../../config/expect.js";
import type { FormValue, Value } from "../../config/value.js";
import type { Named } from "../../source/findings.js";
import { unknownName } from "../../source/findings.js";
import type { ParamDefinition } from "../../table/endpoint.js";
import { calleeOf, constructorArgument, given, methodSpan, syncCode } from "./forms.js";
import { readType } from "./param-type.js";

export interface Version extends Named {
  overrides: Partial<ParamDefinition>;
}

/** A `GNParam` with all its versions. */
export interface Declared {
  definition: ParamDefinition;
  versions: Version[];
}

export const REQUIRED: Version = { name: "REQUIRED", overrides: { required: true } };
export const PLAIN: ParamDefinition = { aliases: [], required: false, hidden: false };

/** Reads `new GNParam({…})` and each `.AddVersion(…)` on it. */
export function readGNParam(value: Value, expect: Expect, wanted: string): Declared | undefined {
  const calls: FormValue["laterCalls"] = [];
  let form = value;
  for (; form.kind === "form" && form.method !== undefined; form = form.callee) {
    calls.unshift({ method: form.method, args: form.args, code: form.code }, ...form.laterCalls);
  }
  if (form.kind !== "form" || calleeOf(form) !== "GNParam") return expect.mismatch(value, wanted);
  const definition = { ...PLAIN, ...readOptions(constructorArgument(form, expect), expect) };
  const versions = new Map([[REQUIRED.name, REQUIRED]]);
  for (const { method, args, code } of [...form.laterCalls, ...calls]) {
    const span = methodSpan(code, method);
    if (method !== "AddVersion") {
      const message = `A GNParam has no method "${method}".`;
      const lookup = { name: method, span, among: [{ name: "AddVersion" }], message };
      expect.findings.report({
        severity: "error",
        ...unknownName({ ...lookup, code: "bad-value" }),
      });
    }
    if (args.length === 0) {
      const hint = 'Write .AddVersion("NAME", { … }).';
      expect.findings.error("bad-value", span, "This version has no name.", { hint });
    }
    const name = expect.string(args[0], "the version's name");
    const overrides = readOptions(args[1], expect);
    if (!name) continue;
    const version = { name: name.value, span: contentSpan(name) };
    expect.findings.declarations.push({ ...version, kind: "version" });
    const implied = name.value === REQUIRED.name && REQUIRED.overrides;
    const whole = { ...version, overrides: { ...implied, ...overrides } };
    versions.set(name.value, whole);
    expect.findings.notes.push({
      span: version.span,
      text: () => describeVersion(definition, whole),
    });
  }
  return { definition, versions: [...versions.values()] };
}

/** Only what is written, so that a version leaves the rest as it is. */
function readOptions(value: Value | undefined, expect: Expect): Partial<ParamDefinition> {
  const top = expect.entries(value, ["Name", "Default", "Format", "Aliases", "Desc"], "GNParam");
  const keys = ["type", "description", "required", "to", "hidden"] as const;
  const desc = expect.entries(given(top.Desc), keys, "Desc");
  const found: Partial<ParamDefinition> = {};
  if (top.Name) found.title = expect.string(given(top.Name))?.value;
  if (top.Default) found.default = readDefault(top.Default.value, expect);
  if (top.Format) found.format = syncCode(given(top.Format), expect);
  if (top.Aliases) found.aliases = expect.strings(given(top.Aliases))?.map((a) => a.value) ?? [];
  const type = given(desc.type);
  if (desc.type) found.type = type && readType(type, expect);
  if (desc.description) found.description = expect.string(given(desc.description))?.value;
  if (desc.required) found.required = expect.boolean(given(desc.required)) ?? false;
  if (desc.to) found.to = expect.oneOf(given(desc.to), ["path", "query", "header"]);
  if (desc.hidden) found.hidden = expect.boolean(given(desc.hidden)) ?? false;
  return found;
}

function readDefault(value: Value, expect: Expect): Value | undefined {
  if (value.kind === "function") {
    return expect.mismatch(value, "a value (Format can work one out for each request)");
  }
  return value.kind === "opaque" && value.isUndeclared ? expect.mismatch(value, "a value") : value;
}

function sourceOf({ code }: Value): string {
  return code.node.getText(code.file).replace(/\s+/g, " ");
}

/** One line about a parameter, such as `PT.Int({ min: 1 }), required, in the path`. */
export function summarise(definition: ParamDefinition): string {
  const { type, paging, required, to, aliases, format } = definition;
  const facts = [
    type ? sourceOf(type.value) : paging ? "PT.Int({ min: 1 })" : "any value",
    required && "required",
    to && `in the ${to}`,
    definition.default && `by default ${sourceOf(definition.default)}`,
    aliases.length > 0 && `also sent as ${aliases.join(", ")}`,
    format && "formatted",
  ];
  return facts.filter(Boolean).join(", ");
}

/** Markdown for the hover over a parameter's name. */
export function describeParam(
  key: string,
  definition: ParamDefinition,
  versions: Named[] = [],
): string {
  const { title, description } = definition;
  const paragraphs = [
    `**${key}**${title ? `: ${title}` : ""}`,
    description,
    `\`\`\`text\n${summarise(definition)}\n\`\`\``,
    versions.length > 1 && `Versions: ${versions.map(({ name }) => `\`${name}\``).join(", ")}`,
  ];
  return paragraphs.filter(Boolean).join("\n\n");
}

/** The same for a version: the parameter as that version leaves it. */
export function describeVersion(definition: ParamDefinition, { name, overrides }: Version): string {
  return describeParam(name, { ...definition, ...overrides });
}
