import type { Span } from "../source/span.js";
import type { Change } from "./changes.js";
import { Evaluator } from "./evaluator.js";
import { isExportsObject } from "./links.js";
import type { ModuleGraph } from "./module-graph.js";
import type { Module } from "./module.js";
import {
  accessedName,
  dottedName,
  isAccess,
  isDeferred,
  isPlainAssignment,
  isTopLevel,
  spanOfCode,
  unwrap,
} from "./syntax.js";
import { ts } from "./typescript.js";
import type { Code, Value } from "./value.js";
import { childrenOf } from "./values.js";
import type TS from "typescript";

/** What the statements of a config do to its values, by the nodes that make those values. */
export class Effects {
  /** Objects, arrays and forms that cannot be read as written, and the place that changes each. */
  readonly changed = new Map<TS.Node, Span>();
  /** Statements such as `PT.X = …`, by their dotted path. */
  readonly assignments = new Map<string, Code[]>();
  readonly laterCalls = new Map<TS.Node, Code[]>();
  readonly #scanned = new Set<Module>();
  readonly #changedThroughout = new Set<Value>();
  #count = 0;

  constructor(private readonly graph: ModuleGraph) {}

  /** Takes in the statements of modules not seen before, and says whether any had an effect. */
  scan(modules: Module[]): boolean {
    const before = this.#count;
    const fresh = modules.filter((module) => !this.#scanned.has(module));
    for (const module of fresh) this.#scanned.add(module);
    const assigning = this.#probe();
    const others = fresh.flatMap(({ file, changes }) =>
      changes.objects
        .filter((change) => !this.#addAssignment(change, file, assigning))
        .map((change) => ({ change, file })),
    );
    // A new probe, as the first has read `PT` from before the assignments.
    const probe = this.#probe();
    for (const { file, changes } of fresh) {
      for (const call of changes.calls) this.#addCall(call, file, probe);
    }
    for (const { change, file } of others) this.#addChange(change, file, probe);
    return this.#count > before;
  }

  /** A reader that finds which value an expression means, whatever is done to that value. */
  #probe(): Evaluator {
    const blind = new Effects(this.graph);
    for (const [path, list] of this.assignments) blind.assignments.set(path, list);
    return new Evaluator(this.graph, blind, () => undefined);
  }

  #addAssignment({ target, at, isDeep }: Change, file: TS.SourceFile, probe: Evaluator): boolean {
    if (isDeep || !isPlainAssignment(at) || isExportsObject(target)) return false;
    const left = unwrap(at.left);
    const owner = probe.read(target, file);
    if (owner.kind !== "builtin" || !isAccess(left)) return false;
    const key = ts.isElementAccessExpression(left) && probe.read(left.argumentExpression, file);
    const name = key && key.kind === "string" ? key.value : accessedName(left);
    if (name === undefined) return false;
    const path = [...owner.path, name].join(".");
    this.assignments.set(path, [...(this.assignments.get(path) ?? []), { node: at, file }]);
    this.#count++;
    return true;
  }

  #addCall(call: TS.CallExpression, file: TS.SourceFile, probe: Evaluator): void {
    const chain: Code[] = [];
    let receiver: TS.Node = call;
    while (ts.isCallExpression(receiver)) {
      const callee = unwrap(receiver.expression);
      if (!isAccess(callee)) break;
      chain.push({ node: receiver, file });
      receiver = unwrap(callee.expression);
    }
    const form = probe.read(receiver, file);
    if (
      form.kind === "object" &&
      !isDeferred(call) &&
      form.literal &&
      !ts.isSourceFile(form.literal)
    ) {
      // An object's own method can change it through `this`.
      const usesThis = /\bthis\b/.test(form.literal.getText());
      if (usesThis) this.#addChange({ target: receiver, at: call, isDeep: true }, file, probe);
    }
    if (form.kind !== "form") return;
    const { node } = form.code;
    if (isTopLevel(call)) {
      this.laterCalls.set(node, [...(this.laterCalls.get(node) ?? []), ...chain.reverse()]);
      this.#count++;
    } else if (call.expression.getText(file).endsWith("AddVersion")) {
      this.#mark(node, spanOfCode({ node: call, file }));
    }
  }

  #addChange({ target, at, isDeep }: Change, file: TS.SourceFile, probe: Evaluator): void {
    const cause = spanOfCode({ node: at, file });
    if (isExportsObject(target) || dottedName(target) === "module") {
      let statement = at;
      while (isPlainAssignment(statement.parent)) statement = statement.parent;
      const left = isPlainAssignment(at) ? unwrap(at.left) : at;
      const isExport = isAccess(left) && accessedName(left) !== undefined && isTopLevel(statement);
      return isExport ? undefined : this.#mark(file, cause);
    }
    // The arguments of our own methods are data like any other.
    if (ts.isCallExpression(at) && isAccess(at.expression)) {
      const { kind } = probe.read(at.expression.expression, file);
      if (kind === "form" || kind === "builtin") return;
    }
    let holder = unwrap(target);
    let value = probe.read(holder, file);
    let isWhole = isDeep;
    // With an unknown key, as in `models[name].allow = …`, any part may be the one.
    while (value.kind === "opaque" && isAccess(holder) && !isExportsObject(holder)) {
      isWhole = accessedName(holder) === undefined;
      holder = unwrap(holder.expression);
      const outer = probe.read(holder, file);
      if (isWhole || outer.kind === "opaque") value = outer;
      else return;
    }
    const pending = [value];
    for (let next = pending.pop(); next; next = pending.pop()) {
      const literal = next.kind === "form" && !isDeep ? next.code.node : next.literal;
      if (literal) this.#mark(literal, cause);
      if (!isWhole || next.kind === "form" || this.#changedThroughout.has(next)) continue;
      this.#changedThroughout.add(next);
      for (const child of childrenOf(next)) pending.push(child);
    }
  }

  #mark(node: TS.Node, cause: Span): void {
    if (this.changed.has(node)) return;
    this.changed.set(node, cause);
    this.#count++;
  }
}
