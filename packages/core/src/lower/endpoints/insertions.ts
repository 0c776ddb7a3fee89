import { importedBy } from "../../config/links.js";
import { namesOf } from "../../config/scope.js";
import { ts } from "../../config/typescript.js";
import type { ObjectValue } from "../../config/value.js";
import type { Fix, TextEdit } from "../../source/diagnostic.js";
import type { Span } from "../../source/span.js";
import type { Defaults, Section } from "./defaults.js";
import { DEFAULTS_KEY } from "./defaults.js";
import type TS from "typescript";

const PACKAGE = "create-routes/config";

function literalOf({ literal }: ObjectValue): TS.ObjectLiteralExpression | undefined {
  return literal && ts.isObjectLiteralExpression(literal) ? literal : undefined;
}

function insertion(file: TS.SourceFile, at: number, text: string): TextEdit {
  return { span: { file: file.fileName, start: at, end: at }, text };
}

function lineBreak({ text }: TS.SourceFile): string {
  return text.includes("\r\n") ? "\r\n" : "\n";
}

/** The blank stretches of an object in which a new key can start. */
export function gapsIn(object: ObjectValue): Span[] {
  const node = literalOf(object);
  if (!node) return [];
  const source = node.getSourceFile();
  const { fileName: file } = source;
  const { properties } = node;
  const gaps = properties.map((item) => ({
    file,
    start: item.pos,
    end: item.getStart(source) - 1,
  }));
  if (properties.length === 0 || properties.hasTrailingComma) {
    const end = source.text[node.end - 1] === "}" ? node.end - 1 : node.end;
    gaps.push({ file, start: properties.end, end });
  }
  return gaps.filter(({ start, end }) => start <= end);
}

/** `new GNParam({})` as a file can write it, with the import that this takes. */
function newParam(file: TS.SourceFile, versions: string[]): { text: string; edits: TextEdit[] } {
  const calls = versions.map((name) => `.AddVersion(${JSON.stringify(name)}, {})`).join("");
  const ours = file.statements
    .flatMap(namesOf)
    .filter((node) => !ts.isTypeOnlyImportDeclaration(node))
    .filter((node) => importedBy(node)?.specifier.text === PACKAGE);
  const known = ours.find((node) => importedBy(node)?.name === "GNParam");
  if (known) return { text: `new ${known.name.text}({})${calls}`, edits: [] };
  const sibling = ours.findLast((node) => ts.isImportSpecifier(node) || ts.isBindingElement(node));
  const isRequired = /\bmodule\.exports\b|^exports\./m.test(file.text);
  const line = isRequired
    ? `const { GNParam } = require("${PACKAGE}");`
    : `import { GNParam } from "${PACKAGE}";`;
  const edit = sibling
    ? insertion(file, sibling.end, ", GNParam")
    : insertion(file, file.statements[0]?.getStart(file) ?? 0, line + lineBreak(file));
  return { text: `new GNParam({})${calls}`, edits: [edit] };
}

/** Adds a member below `keys`, and any of those objects that is missing. For a list of versions, a GNParam. */
export function addMember(
  root: ObjectValue,
  keys: string[],
  name: string,
  value: string | string[],
): TextEdit[] | undefined {
  const [key, ...rest] = keys;
  const inner = root.entries.find((entry) => entry.key === key || `${entry.key}s` === key)?.value;
  if (inner) return inner.kind === "object" ? addMember(inner, rest, name, value) : undefined;
  const node = literalOf(root);
  if (!node) return undefined;
  const file = node.getSourceFile();
  const { text, edits } = Array.isArray(value) ? newParam(file, value) : { text: value, edits: [] };
  const own = `${/^[A-Za-z_]\w*$/.test(name) ? name : JSON.stringify(name)}: ${text}`;
  const member = keys.reduceRight((content, outer) => `${outer}: { ${content} }`, own);
  const [first] = node.properties;
  if (!first) return [...edits, insertion(file, node.properties.pos, ` ${member} `)];
  const start = first.getStart(file);
  const indent = /\r?\n[ \t]*$/.exec(file.text.slice(first.pos, start))?.[0];
  const edit = indent
    ? insertion(file, first.pos, `${indent}${member},`)
    : insertion(file, start, `${member}, `);
  return [...edits, edit];
}

export function addDefault(
  { tree }: Defaults,
  section: Section,
  name: string,
  versions: string[],
): Fix[] {
  const edits = addMember(tree, [DEFAULTS_KEY, section], name, versions);
  return edits ? [{ title: `Add "${name}" to ${DEFAULTS_KEY}.${section}`, edits }] : [];
}
