import type TS from "typescript";
import type { Span } from "../../source/span.js";
import { bindingOf, referencesIn } from "../scope.js";
import { isAccess, spanOfCode, unwrap } from "../syntax.js";
import { ts } from "../typescript.js";
import type { Code } from "../value.js";

/**
 * Where a function reads one member of its first argument: `cls.ID`, `cls["ID"]` or `({ ID }) =>`.
 * A function in another file is not followed.
 */
export function memberUses({ node, file }: Code, member: string): Span[] {
  const owner = functionOf(node);
  const argument = owner?.parameters[0]?.name;
  if (!owner || !argument) return [];
  const reads = ts.isIdentifier(argument)
    ? referencesIn(owner)
        .filter((use) => use.text === argument.text && bindingOf(use)?.scope === owner)
        .flatMap(namesReadFrom)
    : namesIn(argument);
  return reads.flatMap((name) => {
    if (!(ts.isIdentifier(name) || ts.isStringLiteralLike(name)) || name.text !== member) return [];
    const span = spanOfCode({ node: name, file });
    return ts.isIdentifier(name) ? span : { ...span, start: span.start + 1, end: span.end - 1 };
  });
}

function functionOf(node: TS.Node): TS.SignatureDeclaration | undefined {
  let found = unwrap(node);
  if (ts.isIdentifier(found)) found = bindingOf(found)?.declarations.at(-1) ?? found;
  if (ts.isVariableDeclaration(found) && found.initializer) found = unwrap(found.initializer);
  return ts.isFunctionLike(found) ? found : undefined;
}

function namesReadFrom(use: TS.Identifier): TS.Node[] {
  const { parent } = use;
  if (ts.isVariableDeclaration(parent)) return namesIn(parent.name);
  if (!isAccess(parent) || parent.expression !== use) return [];
  if (ts.isPropertyAccessExpression(parent)) return [parent.name];
  return ts.isStringLiteralLike(parent.argumentExpression) ? [parent.argumentExpression] : [];
}

function namesIn(pattern: TS.BindingName): TS.Node[] {
  if (!ts.isObjectBindingPattern(pattern)) return [];
  return pattern.elements.flatMap((it) => (it.dotDotDotToken ? [] : (it.propertyName ?? it.name)));
}
