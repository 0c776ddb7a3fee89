import type { Span } from "../source/span.js";
import type ts from "typescript";

/** An expression of the config, to be carried into the output as code. */
export interface Code {
  /** Has parent pointers. A method shorthand such as `Query() {}` is its declaration. */
  node: ts.Node;
  file: ts.SourceFile;
  /** The keys that lead from the node's value to this one, when only the node can be imported. */
  path?: (string | number)[];
}

interface ValueBase {
  /** Where the value is written: for `allow: member`, the initializer of `member`. */
  span: Span;
  /** The expression at the place of use: for `handler: sendReport`, the identifier. */
  code: Code;
  /** The node that makes this object or array, whichever name it is reached by. */
  literal?: ts.Node;
  /** How many values it holds when written out, and how deeply. The reader bounds both. */
  size?: number;
  depth?: number;
}

export interface StringValue extends ValueBase {
  kind: "string";
  value: string;
  /** Maps offsets in `value` to the source, through escapes, `+` and template parts. */
  spanOf(start: number, end: number): Span;
}

export interface NumberValue extends ValueBase {
  kind: "number";
  value: number;
}

export interface BooleanValue extends ValueBase {
  kind: "boolean";
  value: boolean;
}

export interface NullValue extends ValueBase {
  kind: "null";
}

export interface UndefinedValue extends ValueBase {
  kind: "undefined";
}

export interface RegExpValue extends ValueBase {
  kind: "regexp";
  source: string;
  flags: string;
}

export interface ArrayValue extends ValueBase {
  kind: "array";
  items: Value[];
}

export interface Entry {
  key: string;
  /** The characters of the key, without quotes. */
  keySpan: Span;
  /** Maps offsets in `key` to the source. */
  keySpanOf(start: number, end: number): Span;
  value: Value;
}

export interface ObjectValue extends ValueBase {
  kind: "object";
  /** As JavaScript would leave them: spreads applied, the last of a repeated key kept. */
  entries: Entry[];
  /** Entries that a later key or spread replaced. */
  replaced: Entry[];
}

export interface FunctionValue extends ValueBase {
  kind: "function";
  /** The object literal that it returns, when returning one is all that it does. */
  returns(): ObjectValue | undefined;
  /** The same for a value of any kind. An opaque one tells why `returns` has nothing. */
  result(): Value | undefined;
}

/** An export of `create-routes/config`, or a member of one: `PT.L.Int` is `["PT", "L", "Int"]`. */
export interface BuiltinValue extends ValueBase {
  kind: "builtin";
  path: string[];
}

/**
 * A call or `new` that starts at one of our own forms: `new RouteDB({…})`, `PT.Int({…})`,
 * `type.extend({…})`, `param.AddVersion(…)`. One expression always gives the same object.
 */
export interface FormValue extends ValueBase {
  kind: "form";
  isNew: boolean;
  callee: BuiltinValue | FormValue;
  /** Set for `form.method(…)`; then `callee` is the form. */
  method?: string;
  args: Value[];
  /** Statements such as `param.AddVersion(…);` that later changed this form, in order. */
  laterCalls: { method: string; args: Value[]; code: Code }[];
}

/** Known only at run time. Fine as code; `not-static` where data is needed. */
export interface OpaqueValue extends ValueBase {
  kind: "opaque";
  /** The innermost expression that could not be read. */
  cause: Span;
  reason: string;
  hint: string;
  /** A name that nothing declares, which is no good as code either. */
  isUndeclared?: boolean;
}

/** Broken text or a failed import. The reader has reported it; nobody else should. */
export interface InvalidValue extends ValueBase {
  kind: "invalid";
}

export type Value =
  | StringValue
  | NumberValue
  | BooleanValue
  | NullValue
  | UndefinedValue
  | RegExpValue
  | ArrayValue
  | ObjectValue
  | FunctionValue
  | BuiltinValue
  | FormValue
  | OpaqueValue
  | InvalidValue;
