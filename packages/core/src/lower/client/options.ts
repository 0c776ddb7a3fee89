import { valueNodeOf } from "../../config/literals.js";
import { accessedName, dottedName, isAccess, unwrap, walk } from "../../config/syntax.js";
import { ts } from "../../config/typescript.js";
import type { Call } from "./constructions.js";
import type { Sources } from "./sources.js";
import type TS from "typescript";

export interface Member {
  key: string;
  name: TS.Node;
  value: TS.Node;
}

const MOST_STEPS = 10_000;

/** Reads a client's options. Where code chooses between values, all of them count. */
export class OptionReader {
  /** The expressions that may hold more than could be read. */
  readonly unknown = new Set<TS.Node>();
  readonly #open = new Set<TS.Node>();
  #steps = 0;

  constructor(
    private readonly sources: Sources,
    private readonly calls: readonly Call[],
  ) {}

  /** The members of an object, or with `only` those of that key. */
  members(node: TS.Node, only?: string): Member[] {
    return this.values(node, only).flatMap((value) => {
      if (ts.isObjectLiteralExpression(value)) {
        return this.#once(value, () => this.#written(value, only));
      }
      if (!isFalsy(value)) this.unknown.add(value);
      return [];
    });
  }

  /** The expressions that a value comes down to: literals, and what cannot be followed further. */
  values(wrapped: TS.Node, only?: string): TS.Node[] {
    const node = unwrap(wrapped);
    return this.#once(node, () => {
      const next = this.#step(node, only);
      if (ts.isParameter(node)) return this.#arguments(node).flatMap((it) => this.values(it, only));
      return next?.length ? next.flatMap((part) => this.values(part, only)) : [node];
    });
  }

  #once<T>(node: TS.Node, read: () => T[]): T[] {
    if (this.#open.has(node)) return [];
    if (++this.#steps > MOST_STEPS || this.#open.size > 100) {
      this.unknown.add(node);
      return [];
    }
    this.#open.add(node);
    const result = read();
    this.#open.delete(node);
    return result;
  }

  #step(node: TS.Node, only: string | undefined): TS.Node[] | undefined {
    if (ts.isAwaitExpression(node)) return [node.expression];
    if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse];
    if (ts.isBinaryExpression(node)) {
      const operator = node.operatorToken.getText();
      if (operator === "&&") return [node.right];
      return operator === "??" || operator === "||" ? [node.left, node.right] : undefined;
    }
    if (ts.isIdentifier(node)) return this.#named(node, only);
    if (isAccess(node))
      return this.sources.ofNamespace(node) ?? this.#member(node.expression, accessedName(node));
    if (ts.isBindingElement(node)) {
      const key = node.propertyName ?? node.name;
      if (node.dotDotDotToken) return [node.parent.parent];
      return [...this.#member(node.parent.parent, key.getText()), ...optional(node.initializer)];
    }
    if (ts.isVariableDeclaration(node)) return optional(node.initializer);
    if (!ts.isCallExpression(node)) return undefined;
    if (dottedName(node.expression) === "Object.freeze") return [...node.arguments];
    return this.#callees(node).flatMap(returnedBy);
  }

  #named(name: TS.Identifier, only: string | undefined): TS.Node[] {
    for (const { at, key } of this.sources.changesTo(name)) {
      if (only === undefined || (key ?? only) === only) this.unknown.add(at);
    }
    return this.sources.ofName(name);
  }

  /** Functions are not options, so what is unknown about them is not reported. */
  #callees({ expression }: Call): TS.Node[] {
    const before = new Set(this.unknown);
    const found = this.values(expression);
    for (const node of this.unknown) if (!before.has(node)) this.unknown.delete(node);
    return found;
  }

  /** What the calls on the way to the client pass for a parameter. */
  #arguments(parameter: TS.ParameterDeclaration): TS.Node[] {
    const owner = parameter.parent;
    const target = ts.isConstructorDeclaration(owner) ? owner.parent : owner;
    const calls = this.calls.filter((call) => this.#callees(call).includes(target));
    if (calls.length === 0 || parameter.dotDotDotToken) this.unknown.add(parameter);
    const at = owner.parameters.indexOf(parameter);
    return calls.flatMap((call) => optional(call.arguments?.[at] ?? parameter.initializer));
  }

  /** An object that cannot be read is reported at the member, and only if that matters. */
  #member(object: TS.Node, key: string | undefined): TS.Node[] {
    const literals = this.values(object, key).filter(ts.isObjectLiteralExpression);
    return literals.flatMap((literal) =>
      this.members(literal, key ?? "").map(({ value }) => value),
    );
  }

  #written({ properties }: TS.ObjectLiteralExpression, only: string | undefined): Member[] {
    let members: Member[] = [];
    for (const property of properties) {
      if (ts.isSpreadAssignment(property)) {
        members.push(...this.members(property.expression, only));
        continue;
      }
      const { name } = property;
      const [written, other] = ts.isComputedPropertyName(name)
        ? this.values(name.expression)
        : [name];
      const isKnown = written && !other && (written === name || ts.isStringLiteralLike(written));
      if (!isKnown) {
        this.unknown.add(name);
        continue;
      }
      const key = (written as TS.Identifier | TS.StringLiteralLike).text;
      if (only !== undefined && key !== only) continue;
      members = [
        ...members.filter((it) => it.key !== key),
        { key, name, value: valueNodeOf(property) },
      ];
    }
    return members;
  }
}

export function isFalsy(node: TS.Node): boolean {
  return /^(false|null|undefined)$/.test(node.getText());
}

function optional(node: TS.Node | undefined): TS.Node[] {
  return node ? [node] : [];
}

function returnedBy(node: TS.Node): TS.Node[] {
  const body = ts.isFunctionLike(node) && "body" in node ? node.body : undefined;
  if (!body || !ts.isBlock(body)) return optional(body);
  const returned: TS.Node[] = [];
  walk(body, (inner) => {
    if (ts.isReturnStatement(inner)) returned.push(...optional(inner.expression));
    return !ts.isFunctionLike(inner);
  });
  return returned;
}
