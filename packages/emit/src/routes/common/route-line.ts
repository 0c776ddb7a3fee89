import type { Code, Route } from "@create-routes/core";
import { camelCase, paramNames, ts } from "@create-routes/core";
import type { Annotation } from "../../carry/index.js";
import { carry } from "../../carry/index.js";
import { identifier } from "../../print/escape.js";
import { hoist } from "../../print/expressions.js";
import type { Output } from "../../print/output.js";
import type { SourceFile } from "../../print/source-file.js";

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
