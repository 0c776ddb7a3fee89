import type { Diagnostic } from "../source/diagnostic.js";
import { unknownName } from "../source/findings.js";
import type { Evaluator } from "./evaluator.js";
import type { Imported } from "./links.js";
import { NAMESPACE, REQUIRED } from "./links.js";
import { objectOf } from "./literals.js";
import { memberOf } from "./members.js";
import type { ModuleGraph } from "./module-graph.js";
import type { Module } from "./module.js";
import { textSpans } from "./strings.js";
import { spanOfCode } from "./syntax.js";
import type { Code, Value } from "./value.js";
import { entryAt, invalid, isUnknown, opaque, reachedFrom } from "./values.js";
import type TS from "typescript";

export function missingFile(specifier: TS.StringLiteralLike): Diagnostic {
  return {
    code: "bad-import",
    severity: "error",
    span: textSpans(specifier, specifier.getSourceFile())(0, specifier.text.length),
    message: `There is no file "${specifier.text}".`,
    hint: "Create it, or correct the path, which starts from this file's folder.",
  };
}

export function readImport(imported: Imported, code: Code, reader: Evaluator): Value {
  const { specifier, name } = imported;
  const isWhole = name === NAMESPACE || name === REQUIRED;
  const target = reader.graph.resolve(specifier);
  if (target.kind === "builtin") {
    const path = isWhole || name === "default" ? [] : [name];
    return { kind: "builtin", path, span: spanOfCode(code), code };
  }
  if (target.kind === "missing") {
    // A broken import in the app's own code is for its compiler to report.
    if (reader.graph.isConfig(code.file.fileName)) return reader.fail(missingFile(specifier), code);
  }
  if (target.kind !== "file") {
    return opaque(code, `This comes from "${specifier.text}", which is not read with the config.`);
  }
  const module = reader.graph.load(target.path);
  if (isWhole) return readModule(module, name, code, reader);
  const value = readExport(module, name, code, reader);
  if (value) return value;
  if (module.syntaxError) return reader.fail(module.syntaxError, code);
  const problem = unknownName({
    code: "bad-import",
    name,
    span: spanOfCode({ node: imported.at, file: imported.at.getSourceFile() }),
    among: name === "default" ? [] : exportNames(module, reader.graph).map((name) => ({ name })),
    message: `"${specifier.text}" has no ${name === "default" ? "default export" : `export "${name}"`}.`,
    hint: "Export it there, or correct the import.",
  });
  return reader.fail({ severity: "error", ...problem }, code);
}

/** What a module exports under a name. Undefined when it surely exports no such thing. */
export function readExport(
  module: Module,
  name: string,
  code: Code,
  reader: Evaluator,
  seen = new Set<Module>(),
): Value | undefined {
  if (seen.has(module)) return undefined;
  seen.add(module);
  const { named, stars, whole, isCommonJs } = module.exports;
  const changed = reader.changedValue(module.file, code);
  if (changed) return changed;
  if (isCommonJs) reader.sources.add(module.file);
  const own = named.get(name);
  if (own && "specifier" in own) {
    const here = { node: own.at, file: module.file };
    return reader.guarded(own.at, here, () => readImport(own, here, reader));
  }
  if (own) return reader.read(own, module.file, code);
  if (isCommonJs && name === "default") return readModule(module, REQUIRED, code, reader);
  if (whole) return memberOf(reader.read(whole, module.file, code), name, code, reader);
  let unseen: Value | undefined;
  for (const star of name === "default" ? [] : stars) {
    const target = reader.graph.resolve(star);
    if (target.kind === "file") {
      const value = readExport(reader.graph.load(target.path), name, code, reader, seen);
      if (value) return value;
    } else unseen ??= readImport({ specifier: star, name, at: star }, code, reader);
  }
  return unseen;
}

/** A module as one object: its namespace, or what `require` gives. */
export function readModule(module: Module, as: string, code: Code, reader: Evaluator): Value {
  const { file, exports } = module;
  const changed = reader.changedValue(file, code);
  if (changed) return changed;
  const whole = exports.whole && reader.read(exports.whole, file, code);
  if (whole && (isUnknown(whole) || (as === REQUIRED && exports.named.size === 0))) return whole;
  if (whole && whole.kind !== "object" && as === REQUIRED) return whole;
  const here = { node: file, file };
  return reader.guarded(file, code, () => {
    const entries = exportNames(module, reader.graph).map((name) => {
      const value = readExport(module, name, code, reader) ?? invalid(code);
      const isWritten = value.code.file === file && value.kind !== "opaque";
      return entryAt(
        name,
        value.span,
        isWritten ? value : reachedFrom(value, { ...here, path: [name] }),
      );
    });
    if (exports.stars.some((star) => reader.graph.resolve(star).kind !== "file")) {
      return opaque(code, "This module passes on the exports of one that is not read.");
    }
    const inherited = whole?.kind === "object" ? whole.entries : [];
    return reader.measured(objectOf([...inherited, ...entries], here));
  });
}

/** The names that a module exports, with those that it passes on through `export *`. */
export function exportNames(module: Module, graph: ModuleGraph): string[] {
  const names = new Set<string>();
  const modules = new Set([module]);
  for (const next of modules) {
    for (const name of next.exports.named.keys()) {
      if (next === module || name !== "default") names.add(name);
    }
    for (const target of next.exports.stars.map((star) => graph.resolve(star))) {
      if (target.kind === "file") modules.add(graph.load(target.path));
    }
  }
  return [...names];
}
