import type { Evaluator } from "./evaluator.js";
import { readExport, readImport, readModule } from "./imports.js";
import { importedBy, isExportsObject, NAMESPACE, REQUIRED, requiredBy } from "./links.js";
import { readItems } from "./literals.js";
import { concatenate } from "./operators.js";
import { bindingOf } from "./scope.js";
import { accessedName, dottedName, isAccess, isDeferred, spanOfCode, unwrap } from "./syntax.js";
import { ts } from "./typescript.js";
import type { BuiltinValue, Code, FormValue, Value } from "./value.js";
import {
  fromPrimitive,
  invalid,
  isNullish,
  isUnknown,
  opaque,
  spoiledBy,
  usedAt,
} from "./values.js";
import type TS from "typescript";

const NUMBER_CONSTANTS = new Map([
  ["Number.MAX_SAFE_INTEGER", Number.MAX_SAFE_INTEGER],
  ["Number.MIN_SAFE_INTEGER", Number.MIN_SAFE_INTEGER],
]);

export function readAccess(node: TS.AccessExpression, code: Code, reader: Evaluator): Value {
  if (isExportsObject(node)) return readModule(reader.moduleOf(code), REQUIRED, code, reader);
  const key = keyOf(node, code, reader);
  if (typeof key !== "string") return key;
  const base = unwrap(node.expression);
  if (isExportsObject(base)) {
    const own = readExport(reader.moduleOf(code), key, code, reader);
    if (own) return usedAt(own, code);
  }
  // One member of a namespace is read alone, so that the module's other exports cost nothing.
  const [declaration] = (ts.isIdentifier(base) && bindingOf(base)?.declarations) || [];
  const imported = declaration && importedBy(declaration);
  if (imported?.name === NAMESPACE) {
    const at = ts.isPropertyAccessExpression(node) ? node.name : node.argumentExpression;
    return reader.arrived(readImport({ ...imported, name: key, at }, code, reader), code);
  }
  const object = reader.read(node.expression, code.file);
  if (object.kind === "opaque") {
    const name = dottedName(node);
    const constant = NUMBER_CONSTANTS.get(name);
    if (constant !== undefined) return fromPrimitive(constant, code);
    if (name.startsWith("process.env.")) {
      const hint = "Write the value out, or read the variable inside a function.";
      return opaque(code, "The environment is only known when the app runs.", hint);
    }
  }
  if (isNullish(object) && ts.isOptionalChain(node)) return fromPrimitive(undefined, code);
  const member = memberOf(object, key, code, reader);
  if (member) return usedAt(member, code);
  // A misspelt member would otherwise read as an option that was left out.
  if (isTested(node)) return fromPrimitive(undefined, code);
  return opaque(code, `There is no "${key}" here.`, "Check the spelling, or add it.");
}

function keyOf(node: TS.AccessExpression, code: Code, reader: Evaluator): string | Value {
  if (ts.isPropertyAccessExpression(node)) return node.name.text || invalid(code);
  const key = reader.read(node.argumentExpression, code.file);
  if (key.kind === "string" || key.kind === "number") return String(key.value);
  return isUnknown(key)
    ? spoiledBy(key, code)
    : opaque(code, "A key must be a string or a number.");
}

/** Whether the code around an expression is ready for it to be absent. */
function isTested(node: TS.Node): boolean {
  const { parent } = node;
  if (ts.isConditionalExpression(parent)) return parent.condition === node;
  if (ts.isBinaryExpression(parent))
    return /^(\?\?|\|\||&&|[!=]==)$/.test(parent.operatorToken.getText());
  return (
    ts.isOptionalChain(parent) || ts.isOptionalChain(node) || ts.isPrefixUnaryExpression(parent)
  );
}

/** A member of a value. Undefined when it surely has none of that name. */
export function memberOf(
  object: Value,
  key: string,
  code: Code,
  reader: Evaluator,
): Value | undefined {
  if (isUnknown(object)) return spoiledBy(object, code);
  if (object.kind === "object") return object.entries.find((entry) => entry.key === key)?.value;
  if (object.kind === "builtin") return readBuiltin([...object.path, key], code, reader);
  if (object.kind === "array" && /^\d+$/.test(key)) return object.items[Number(key)];
  if (key === "length" && (object.kind === "array" || object.kind === "string")) {
    return fromPrimitive((object.kind === "array" ? object.items : object.value).length, code);
  }
  return opaque(code, `"${key}" is only known when the code runs.`);
}

/** One of our exports, or what the config has assigned in its place. */
function readBuiltin(path: string[], code: Code, reader: Evaluator): Value {
  const assignment = reader.effects.assignments.get(path.join("."))?.findLast(({ node, file }) => {
    if (file !== code.file || node.end <= code.node.pos) return true;
    return node.pos >= code.node.end && isDeferred(code.node);
  });
  return assignment
    ? reader.assigned(assignment)
    : { kind: "builtin", path, span: spanOfCode(code), code };
}

export function readCall(
  node: TS.CallExpression | TS.NewExpression,
  code: Code,
  reader: Evaluator,
): Value {
  const specifier = requiredBy(node);
  if (specifier) {
    return reader.arrived(readImport({ specifier, name: REQUIRED, at: node }, code, reader), code);
  }
  const target = unwrap(node.expression);
  const name = dottedName(target);
  const [first] = node.arguments ?? [];
  const passOn = (): Value =>
    first ? usedAt(reader.read(first, code.file), code) : fromPrimitive(undefined, code);
  if (name === "Object.freeze" || name === "Object.seal") return passOn();

  const method = isAccess(target) ? accessedName(target) : undefined;
  const receiver = isAccess(target) ? reader.read(target.expression, code.file) : undefined;
  if (receiver?.kind === "form") return formOf(node, receiver, method, code, reader);
  if (receiver?.kind === "array" && method === "join") {
    const comma = fromPrimitive(",", code);
    const separator = first ? reader.read(first, code.file) : comma;
    const items = receiver.items.map((item) => (isNullish(item) ? fromPrimitive("", code) : item));
    return concatenate(items.flatMap((item) => [separator, item]).slice(1), code, reader);
  }
  const callee = reader.read(node.expression, code.file);
  if (callee.kind === "invalid") return invalid(code);
  if (callee.kind === "builtin" && callee.path.join() === "defineRoutes") return passOn();
  if (callee.kind === "builtin" || callee.kind === "form") {
    return formOf(node, callee, undefined, code, reader);
  }
  if (/^(defineRoutes|RouteDB|RouteAU|GNParam|PType|PT)\b/.test(name) && callee.kind === "opaque") {
    return spoiledBy(callee, code);
  }
  return opaque(code, "The result of this call is only known when the code runs.");
}

function formOf(
  node: TS.CallExpression | TS.NewExpression,
  callee: BuiltinValue | FormValue,
  method: string | undefined,
  code: Code,
  reader: Evaluator,
): Value {
  const args = readItems(node.arguments ?? [], code, reader);
  if (!Array.isArray(args)) return args;
  const isNew = ts.isNewExpression(node);
  const span = spanOfCode(code);
  const form: FormValue = {
    kind: "form",
    isNew,
    callee,
    method,
    args,
    laterCalls: [],
    span,
    code,
    size: 0,
    depth: 0,
  };
  if (reader.effects.laterCalls.has(node)) reader.changedForms.push(form);
  return reader.measured(form);
}
