import type { Diagnostic } from "../source/diagnostic.js";
import { startOf } from "../source/span.js";
import type { Changes } from "./changes.js";
import { findChanges } from "./changes.js";
import type { Exports } from "./links.js";
import { exportsOf, specifiersOf } from "./links.js";
import { nodeEndingAt, recover } from "./recover.js";
import { walk } from "./syntax.js";
import { loadTypeScript, ts } from "./typescript.js";
import type TS from "typescript";

/** A parsed file, with the facts that follow from its text alone. Each is found on first use. */
export class Module {
  readonly file: TS.SourceFile;
  /** Only the first, since the rest mostly follow from it. */
  readonly syntaxError?: Diagnostic;
  #exports?: Exports;
  #changes?: Changes;
  #specifiers?: TS.StringLiteralLike[];

  constructor(
    readonly path: string,
    readonly text: string,
  ) {
    loadTypeScript();
    try {
      this.file = parse(path, text);
      const error = firstError(this.file);
      this.syntaxError = error ?? encodingError(this.file);
      if (error) this.file = recover(this.file, error.span.end, (patched) => parse(path, patched));
    } catch {
      // The parser recurses, and gives up on the stack's limit. Its state is reset by the next run.
      this.file = parse(path, "");
      this.syntaxError = {
        code: "syntax",
        severity: "error",
        span: startOf(path),
        message: "This file is nested too deeply to be parsed.",
        hint: "Flatten it.",
      };
    }
  }

  get exports(): Exports {
    return (this.#exports ??= exportsOf(this.file));
  }

  get changes(): Changes {
    return (this.#changes ??= findChanges(this.file));
  }

  get specifiers(): TS.StringLiteralLike[] {
    return (this.#specifiers ??= specifiersOf(this.file));
  }
}

function parse(path: string, text: string): TS.SourceFile {
  const options = {
    languageVersion: ts.ScriptTarget.Latest,
    jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
  };
  const file = ts.createSourceFile(path, text, options);
  // The compiler's own pass for parent pointers takes almost half as long as the parse.
  const { forEachChild } = ts;
  const pending: TS.Node[] = [];
  let parent: TS.Node | undefined = file;
  const adopt = (child: TS.Node): void => {
    (child as { parent?: TS.Node }).parent = parent;
    pending.push(child);
  };
  for (; parent; parent = pending.pop()) forEachChild(parent, adopt);
  return file;
}

function firstError(file: TS.SourceFile): Diagnostic | undefined {
  // Only a Program would hand these out, and that costs far more than the parse.
  const { parseDiagnostics = [] } = file as { parseDiagnostics?: TS.DiagnosticWithLocation[] };
  const [error] = parseDiagnostics.toSorted((a, b) => a.start - b.start);
  if (!error) return undefined;
  const end = Math.min(error.start + error.length, file.text.length);
  // An unclosed string is reported at its end, where there is nothing to underline.
  const last = nodeEndingAt(file, end);
  const isUnclosed = last && ts.isLiteralExpression(last) && last.isUnterminated;
  const start = isUnclosed ? last.getStart(file) : Math.min(error.start, end);
  return {
    code: "syntax",
    severity: "error",
    span: { file: file.fileName, start, end },
    message: ts.flattenDiagnosticMessageText(error.messageText, " "),
    hint: "Look for a missing quote, comma, bracket or value, here or just before.",
  };
}

/** A file in a legacy code page arrives with a replacement mark for each of its accents. */
function encodingError(file: TS.SourceFile): Diagnostic | undefined {
  if (!file.text.includes("\uFFFD")) return undefined;
  let start = -1;
  walk(file, (node) => {
    const isText = ts.isLiteralExpression(node) || ts.isTemplateLiteralToken(node);
    const index = isText && start < 0 ? node.getText(file).indexOf("\uFFFD") : -1;
    if (index >= 0) start = node.getStart(file) + index;
  });
  if (start < 0) return undefined;
  return {
    code: "syntax",
    severity: "error",
    span: { file: file.fileName, start, end: start + 1 },
    message: "This file is not UTF-8, so this character cannot be read.",
    hint: "Save it as UTF-8.",
  };
}

/** Keeps one parse for each file, and only of the files that a project's last read used. */
export class ConfigCache {
  readonly #projects = new Map<string, { modules: Map<string, Module>; output: string }>();

  parse(root: string, path: string, text: string): Module {
    const known = this.#projects.get(root)?.modules.get(path);
    return known?.text === text ? known : new Module(path, text);
  }

  /** The output folder of the last read, which the next one most likely shares. */
  lastOutput(root: string): string | undefined {
    return this.#projects.get(root)?.output;
  }

  keep(root: string, modules: Map<string, Module>, output: string): void {
    this.#projects.set(root, { modules, output });
  }
}
