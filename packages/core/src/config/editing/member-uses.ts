import type { Span } from "../../source/span.js";
import { importedBy } from "../links.js";
import { CONFIG_PACKAGE } from "../module-graph.js";
import { bindingOf, referencesIn } from "../scope.js";
import { isAccess, rootOf, spanOfCode, unwrap, walk } from "../syntax.js";
import { ts } from "../typescript.js";
import type { Code } from "../value.js";
import { nodesAround } from "./places.js";
import type TS from "typescript";

export interface MemberUses {
  reads: Span[];
  /** Where the argument goes on as a whole or is read by a computed name, which may hide more reads. */
  escape?: Span;
}

/** Where a function reads one member of its first argument: `cls.ID`, `cls["ID"]` or `({ ID }) =>`. */
export function memberUses(code: Code, member: string): MemberUses {
  const { node, file } = code;
  const owner = code.path ? undefined : functionOf(node);
  const [first] = owner?.parameters ?? [];
  const takesAll = owner && referencesIn(owner).some(({ text }) => text === "arguments");
  if (!owner || takesAll || first?.dotDotDotToken) return { reads: [], escape: spanOfCode(code) };
  if (!first) return { reads: [] };
  const argument = first.name;
  const parts = ts.isIdentifier(argument)
    ? referencesIn(owner)
        .filter((use) => use.text === argument.text && bindingOf(use)?.scope === owner)
        .flatMap(readsFrom)
    : readsIn(argument);
  const lost = parts.find(({ name }) => !name);
  return {
    reads: parts.flatMap(({ name }) => (name?.text === member ? spanOfName(name, file) : [])),
    escape: lost && spanOfCode({ node: lost.node, file }),
  };
}

/** Where a file reads a member of this name from anything but our own exports. */
export function memberReads(file: TS.SourceFile, member: string): Span[] {
  const found: Span[] = [];
  walk(file, (node) => {
    const access = isAccess(node) && !isOurs(rootOf(node)) ? [readOf(node)] : [];
    for (const { name } of ts.isObjectBindingPattern(node) ? readsIn(node) : access) {
      if (name?.text === member) found.push(spanOfName(name, file));
    }
  });
  return found;
}

/** Whether the text at an offset is part of a variable's value. */
export function isInVariable(file: TS.SourceFile, offset: number): boolean {
  return nodesAround(file, offset).some(ts.isVariableDeclaration);
}

/** One use of an object. It has no name when that is not one member that the text spells out. */
interface Read {
  node: TS.Node;
  name?: TS.Identifier | TS.StringLiteralLike;
}

function isOurs(root: TS.Node): boolean {
  const declaration = ts.isIdentifier(root) ? bindingOf(root)?.declarations.at(-1) : undefined;
  return declaration !== undefined && importedBy(declaration)?.specifier.text === CONFIG_PACKAGE;
}

function spanOfName(node: TS.Node, file: TS.SourceFile): Span {
  const span = spanOfCode({ node, file });
  return ts.isIdentifier(node) ? span : { ...span, start: span.start + 1, end: span.end - 1 };
}

function functionOf(node: TS.Node): TS.SignatureDeclaration | undefined {
  let found = unwrap(node);
  if (ts.isIdentifier(found)) found = bindingOf(found)?.declarations.at(-1) ?? found;
  if (ts.isVariableDeclaration(found) && found.initializer) found = unwrap(found.initializer);
  return ts.isFunctionLike(found) ? found : undefined;
}

function named(node: TS.Node): Read {
  return ts.isIdentifier(node) || ts.isStringLiteralLike(node) ? { node, name: node } : { node };
}

function readOf(access: TS.AccessExpression): Read {
  if (ts.isPropertyAccessExpression(access)) return named(access.name);
  const key = access.argumentExpression;
  return ts.isStringLiteralLike(key) ? named(key) : { node: access };
}

function readsFrom(use: TS.Identifier): Read[] {
  const { parent } = use;
  if (ts.isVariableDeclaration(parent)) return readsIn(parent.name);
  return [isAccess(parent) && parent.expression === use ? readOf(parent) : { node: use }];
}

function readsIn(pattern: TS.BindingName): Read[] {
  if (!ts.isObjectBindingPattern(pattern)) return [{ node: pattern }];
  return pattern.elements.map((node) =>
    node.dotDotDotToken ? { node } : named(node.propertyName ?? node.name),
  );
}
