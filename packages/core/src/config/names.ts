import type { Evaluator } from "./evaluator.js";
import { readImport, readModule } from "./imports.js";
import { importedBy, isExportsObject, REQUIRED } from "./links.js";
import { objectOf, readKey } from "./literals.js";
import { memberOf } from "./members.js";
import { CONFIG_PACKAGE } from "./module-graph.js";
import { bindingOf, declaresValue } from "./scope.js";
import { spanOfCode } from "./syntax.js";
import { ts } from "./typescript.js";
import type { Code, Value } from "./value.js";
import { fromPrimitive, invalid, isUnknown, opaque, usedAt } from "./values.js";
import type TS from "typescript";

const OUR_NAMES = new Set(["defineRoutes", "RouteDB", "RouteAU", "GNParam", "PType", "PT"]);
const COMMONJS_NAMES = new Set(["require", "module", "__dirname", "__filename"]);
const CONSTANTS = new Map([
  ["undefined", undefined],
  ["Infinity", Infinity],
  ["NaN", NaN],
]);

export function readName(node: TS.Identifier, code: Code, reader: Evaluator): Value {
  const name = node.text;
  if (name === "") return invalid(code);
  const binding = bindingOf(node);
  if (!binding) return readGlobal(node, code, reader);
  const declarations = binding.declarations.filter(declaresValue);
  const declaration = declarations.at(-1);
  if (!declaration) return invalid(code);
  const isRedeclared = declarations.length > 1 && !ts.isFunctionDeclaration(declaration);
  const change = isRedeclared ? declaration : reader.moduleOf(code).changes.reassigned.get(binding);
  if (change) {
    const cause = spanOfCode({ node: change, file: code.file });
    const hint = "Make it a const that is given its whole value at once.";
    return opaque(code, `"${name}" is assigned again here, so it has no one value.`, hint, cause);
  }
  if (ts.isParameter(declaration)) {
    return opaque(code, `"${name}" is a parameter, which only has a value in a call.`);
  }
  const imported = importedBy(declaration);
  const value = imported
    ? reader.guarded(declaration, code, () => readImport(imported, code, reader))
    : reader.read(declaration, code.file, code);
  return reader.arrived(value, code);
}

function readGlobal(node: TS.Identifier, code: Code, reader: Evaluator): Value {
  const name = node.text;
  if (CONSTANTS.has(name)) return fromPrimitive(CONSTANTS.get(name), code);
  if (isExportsObject(node)) return readModule(reader.moduleOf(code), REQUIRED, code, reader);
  if (name in globalThis || COMMONJS_NAMES.has(name))
    return opaque(code, `"${name}" is only known when the code runs.`);
  const hint = OUR_NAMES.has(name)
    ? `Import it from "${CONFIG_PACKAGE}".`
    : "Declare or import it, or put it in quotes if it is text.";
  return { ...opaque(code, `"${name}" is not declared.`, hint), isUndeclared: true };
}

export function readVariable(node: TS.VariableDeclaration, code: Code, reader: Evaluator): Value {
  if (node.initializer) return reader.read(node.initializer, code.file);
  return opaque(code, "This variable only gets its value when the code runs.");
}

/** One name of a destructuring pattern. */
export function readElement(node: TS.BindingElement, code: Code, reader: Evaluator): Value {
  const { file } = code;
  const source = reader.read(node.parent.parent, file);
  if (isUnknown(source)) return source;
  const pattern: readonly TS.Node[] = node.parent.elements;
  const keys: string[] = [];
  for (const [index, element] of pattern.slice(0, pattern.indexOf(node) + 1).entries()) {
    const isNamed = ts.isObjectBindingPattern(node.parent) && ts.isBindingElement(element);
    const name = isNamed ? (element.propertyName ?? element.name) : undefined;
    const key = name && ts.isPropertyName(name) ? readKey(name, file, reader) : { key: `${index}` };
    if ("kind" in key) return key;
    keys.push(key.key);
  }
  const key = keys.pop() ?? "";
  if (node.dotDotDotToken) {
    if (source.kind === "array") return { ...source, items: source.items.slice(keys.length) };
    if (source.kind !== "object") return opaque(code, "The rest of this value cannot be read.");
    const entries = source.entries.filter((entry) => !keys.includes(entry.key));
    return reader.measured(objectOf(entries, code));
  }
  const value = memberOf(source, key, code, reader);
  if (node.initializer && (value?.kind ?? "undefined") === "undefined") {
    return reader.read(node.initializer, file);
  }
  if (value) return usedAt(value, code);
  return opaque(code, `There is no "${key}" here.`, "Check the spelling, or add it.");
}
