import type { Diagnostic } from "../source/diagnostic.js";
import type { Span } from "../source/span.js";
import type { Effects } from "./effects.js";
import { readArray, readEnum, readFunction, readItems, readObject } from "./literals.js";
import { readAccess, readCall } from "./members.js";
import type { ModuleGraph } from "./module-graph.js";
import type { Module } from "./module.js";
import { readElement, readName, readVariable } from "./names.js";
import { readBinary, readTemplate, readUnary } from "./operators.js";
import { textSpans } from "./strings.js";
import { accessedName, isAccess, isTopLevel, isWrapper, spanOfCode, unwrap } from "./syntax.js";
import { ts } from "./typescript.js";
import type { Code, FormValue, FunctionValue, Value } from "./value.js";
import {
  childrenOf,
  fromPrimitive,
  invalid,
  isTruthy,
  isUnknown,
  opaque,
  reachedFrom,
  spoiledBy,
  usedAt,
} from "./values.js";
import type TS from "typescript";

const MOST_DEPTH = 250;
const MOST_SIZE = 1_000_000;
const MOST_COPIES = 2_000_000;
const UNCONDITIONAL = "Make this a plain statement at the top level of its file.";

/** Turns expressions into values. Each expression is read once. */
export class Evaluator {
  /** The files that data was read from. */
  readonly sources = new Set<TS.SourceFile>();
  /** Read last, as they would run: they may use what is still being read. */
  readonly callbacks: FunctionValue[] = [];
  /** The spreads and keys that keep a whole object or array from being read. */
  readonly obstacles: Span[] = [];
  readonly changedForms: FormValue[] = [];
  readonly #values = new Map<TS.Node, Value | "reading">();
  #depth = 0;
  #copies = 0;
  #isOversize = false;

  constructor(
    readonly graph: ModuleGraph,
    readonly effects: Effects,
    public report: (diagnostic: Diagnostic) => void,
  ) {}

  /** `use` is the place that asks, which is where a cycle is reported. */
  read(node: TS.Node, file: TS.SourceFile, use?: Code): Value {
    const code = { node, file };
    return this.guarded(node, use ?? code, () => this.#evaluate(code));
  }

  /** Reads what only its parent asks for. That is read once, so this need not be remembered. */
  readPart(node: TS.Node, file: TS.SourceFile): Value {
    const code = { node, file };
    const excess = this.oversize(0, this.#depth, code);
    if (excess) return excess;
    this.#depth++;
    const value = this.#evaluate(code);
    this.#depth--;
    return value;
  }

  /** Computes a node's value once, and stops at cycles and at the limit of depth. */
  guarded(node: TS.Node, use: Code, compute: () => Value): Value {
    const known = this.#values.get(node);
    if (known === "reading") {
      const hint = "Move the shared part into a const or a file that needs neither side.";
      return this.#refuse(use, "This value is defined in terms of itself.", hint);
    }
    if (known) return known;
    const excess = this.oversize(0, this.#depth, use);
    if (excess) return excess;
    this.#values.set(node, "reading");
    this.#depth++;
    const value = compute();
    this.#depth--;
    this.#values.set(node, value);
    return value;
  }

  remember(node: TS.Node, value: Value): void {
    this.#values.set(node, value);
  }

  /** Reads what was put off until the values that it may use were complete. */
  finish(): void {
    while (this.callbacks.length + this.changedForms.length > 0) {
      for (const callback of this.callbacks.splice(0)) callback.result();
      for (const form of this.changedForms.splice(0)) this.#addLaterCalls(form);
    }
  }

  moduleOf({ file }: Code): Module {
    return this.graph.load(file.fileName);
  }

  /** A value at the name that stands for it. Code inside an app's module is reached through it. */
  arrived(value: Value, code: Code): Value {
    const from = value.code.file;
    const isForeign = value.size && from !== code.file && !this.graph.isConfig(from.fileName);
    if (!isForeign) return usedAt(value, code);
    return this.spend(value.size ?? 0, code) ?? reachedFrom(value, code);
  }

  /** The value that a statement such as `PT.X = …` assigns. */
  assigned(assignment: Code): Value {
    const { node, file } = assignment;
    if (ts.isBinaryExpression(node) && isTopLevel(node)) return this.read(node.right, file);
    return opaque(assignment, "Whether this is assigned is only known at run time.", UNCONDITIONAL);
  }

  /** An opaque value, when some statement changes the object that this node makes. */
  changedValue(literal: TS.Node, code: Code): Value | undefined {
    const change = this.effects.changed.get(literal);
    if (!change) return undefined;
    const reason = "This may change a value of the config, but the config is read, not run.";
    return opaque(code, reason, "Give the value all its parts where it is declared.", change);
  }

  /** Bounds a value by its size when written out, which sharing can make exponential. */
  measured(value: Value): Value {
    let size = 1;
    let depth = 0;
    for (const child of childrenOf(value)) {
      size += child.size ?? 1;
      depth = Math.max(depth, child.depth ?? 0);
    }
    value.size = size;
    value.depth = depth + 1;
    return this.oversize(size, depth, value.code) ?? value;
  }

  /** Counts copied items against the limit for one read. */
  spend(copies: number, code: Code): Value | undefined {
    this.#copies += copies;
    return this.#copies > MOST_COPIES ? this.oversize(Infinity, 0, code) : undefined;
  }

  oversize(size: number, depth: number, code: Code): Value | undefined {
    if (size <= MOST_SIZE && depth < MOST_DEPTH) return undefined;
    if (this.#isOversize) return invalid(code);
    this.#isOversize = true;
    const fault = size > MOST_SIZE ? "too large" : "nested too deeply";
    return this.#refuse(code, `This value is ${fault} to be read.`, "Make it smaller and flatter.");
  }

  fail(diagnostic: Diagnostic, code: Code): Value {
    this.report(diagnostic);
    return invalid(code);
  }

  #refuse(code: Code, message: string, hint: string): Value {
    const span = spanOfCode(code);
    return this.fail({ code: "not-static", severity: "error", span, message, hint }, code);
  }

  #addLaterCalls(form: FormValue): void {
    for (const code of this.effects.laterCalls.get(form.code.node) ?? []) {
      if (!ts.isCallExpression(code.node)) continue;
      const callee = unwrap(code.node.expression);
      const method = (isAccess(callee) && accessedName(callee)) || "";
      const args = readItems(code.node.arguments, code, this);
      form.laterCalls.push({ method, args: Array.isArray(args) ? args : [args], code });
    }
  }

  #evaluate(code: Code): Value {
    const { node, file } = code;
    const kinds = ts.SyntaxKind;
    if (ts.isStringLiteralLike(node)) {
      this.sources.add(file);
      const spanOf = textSpans(node, file);
      return { kind: "string", value: node.text, spanOf, span: spanOfCode(code), code };
    }
    if (ts.isIdentifier(node)) return readName(node, code, this);
    const changed = this.changedValue(node, code);
    if (changed) return changed;
    if (ts.isObjectLiteralExpression(node) || ts.isArrayLiteralExpression(node)) {
      this.sources.add(file);
      return "elements" in node ? readArray(node, code, this) : readObject(node, code, this);
    }
    if (node.kind === kinds.TrueKeyword) return fromPrimitive(true, code);
    if (node.kind === kinds.FalseKeyword) return fromPrimitive(false, code);
    if (ts.isNumericLiteral(node)) return fromPrimitive(Number(node.text), code);
    if (ts.isCallExpression(node) || ts.isNewExpression(node)) return readCall(node, code, this);
    if (isAccess(node)) return readAccess(node, code, this);
    if (isWrapper(node)) return usedAt(this.read(node.expression, file), code);
    if (ts.isFunctionLike(node) && "body" in node) return readFunction(node, code, this);
    if (node.kind === kinds.NullKeyword) return fromPrimitive(null, code);
    if (ts.isOmittedExpression(node)) return fromPrimitive(undefined, code);
    if (ts.isVariableDeclaration(node)) return readVariable(node, code, this);
    if (ts.isBindingElement(node)) return readElement(node, code, this);
    if (ts.isTemplateExpression(node)) return readTemplate(node, code, this);
    if (ts.isBinaryExpression(node)) return readBinary(node, code, this);
    if (ts.isPrefixUnaryExpression(node)) return readUnary(node, code, this);
    if (ts.isEnumDeclaration(node)) return readEnum(node, code, this);
    if (ts.isConditionalExpression(node)) {
      const condition = this.read(node.condition, file);
      if (isUnknown(condition)) return spoiledBy(condition, code);
      return usedAt(this.read(isTruthy(condition) ? node.whenTrue : node.whenFalse, file), code);
    }
    if (ts.isRegularExpressionLiteral(node)) {
      if (node.isUnterminated) return invalid(code);
      const end = node.text.lastIndexOf("/");
      const [source, flags] = [node.text.slice(1, end), node.text.slice(end + 1)];
      return { kind: "regexp", source, flags, span: spanOfCode(code), code };
    }
    if (ts.isTaggedTemplateExpression(node) && ts.isNoSubstitutionTemplateLiteral(node.template)) {
      if (node.tag.getText(file) === "String.raw") return rawString(node.template, code);
    }
    return opaque(code, "This is only known when the code runs.");
  }
}

function rawString(template: TS.NoSubstitutionTemplateLiteral, code: Code): Value {
  const value = template.rawText ?? "";
  const first = template.getStart(code.file) + 1;
  const span = spanOfCode(code);
  return {
    kind: "string",
    value,
    spanOf: (start, end) => ({ file: span.file, start: first + start, end: first + end }),
    span,
    code,
  };
}
