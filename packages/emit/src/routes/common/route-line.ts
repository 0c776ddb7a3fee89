import type { Code, Route } from "@create-routes/core";
import { camelCase, paramNames, ts } from "@create-routes/core";
import type { Annotation } from "../../carry/index.js";
import { carry } from "../../carry/index.js";
import type { Property } from "../../print/escape.js";
import { identifier, literal } from "../../print/escape.js";
import type { Output } from "../../print/output.js";
import type { SourceFile } from "../../print/source-file.js";

const hoisted = new WeakMap<SourceFile, Map<string, string>>();

/** Writes the expressions of one route, for one file. */
export class RouteLine {
  constructor(
    readonly route: Route,
    readonly file: SourceFile,
    readonly output: Output,
  ) {}

  lib(module: string, name: string): string {
    return this.file.use(this.output.lib(module, name));
  }

  /** A name for a part of this route, such as `createOneUpload`. */
  name(part: string): string {
    return identifier(camelCase(`${labelOf(this.route)} ${part}`));
  }

  carry(code: Code, part: string, type?: Annotation): string {
    const { target } = this.route;
    const owner = target.kind === "model" ? `${target.collection.name} ` : "";
    const name = identifier(camelCase(`${owner}${labelOf(this.route)} ${part}`));
    return carry(code, name, this.file, this.output, ifUntyped(code, type));
  }

  hoist(part: string, expression: string): string {
    return hoist(this.file, this.name(part), expression);
  }
}

/** Declares a constant ahead of its use, which keeps that line short. Equal ones are shared. */
export function hoist(file: SourceFile, wanted: string, expression: string): string {
  const names = hoisted.get(file) ?? new Map<string, string>();
  hoisted.set(file, names);
  const known = names.get(expression);
  if (known) return known;
  const name = file.newLocal(wanted, new Set(names.values()));
  names.set(expression, name);
  file.add(`const ${name} = ${expression};`);
  return name;
}

/** Only a function written in place takes its types from there. Other code keeps its own. */
export function ifUntyped({ node }: Code, type?: Annotation): Annotation | undefined {
  let inner = node;
  while (ts.isParenthesizedExpression(inner)) inner = inner.expression;
  return ts.isFunctionLike(inner) && inner.parameters.some((it) => !it.type) ? type : undefined;
}

function labelOf({ target, interceptors, method, segments }: Route): string {
  if (target.kind === "custom") return target.name;
  if (interceptors) return interceptors.operation;
  const parts = segments.flatMap((segment) =>
    segment.kind === "fixed" ? segment.text : paramNames([segment]),
  );
  return `${method} ${parts.join(" ")}`;
}

/** The members of an object of plain data, without those that are undefined. */
export function dataProperties(data: object): Property[] {
  return Object.entries(data).map(([key, value]) => [
    key,
    value === undefined ? undefined : literal(value),
  ]);
}

/** A call without the arguments at its end that say nothing. */
export function call(callee: string, ...args: (string | undefined)[]): string {
  const end = args.findLastIndex((arg) => arg !== undefined && arg !== "{}");
  return `${callee}(${args.slice(0, end + 1).join(", ")})`;
}
