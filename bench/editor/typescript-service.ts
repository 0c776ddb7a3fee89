import ts from "typescript";

/** TypeScript's language service over one changing file, with incremental parsing as in an editor. */
export function typescriptService(file: string, first: string) {
  let text = first;
  let version = 0;
  let change: ts.TextChangeRange | undefined;
  const options: ts.CompilerOptions = {
    target: ts.ScriptTarget.ES2023,
    lib: ["lib.es2023.d.ts"],
    module: ts.ModuleKind.NodeNext,
    strict: true,
    types: [],
  };
  const service = ts.createLanguageService({
    getCompilationSettings: () => options,
    getProjectVersion: () => String(version),
    getScriptFileNames: () => [file],
    getScriptVersion: (name) => (name === file ? String(version) : "0"),
    getScriptSnapshot(name) {
      if (name !== file) return ts.ScriptSnapshot.fromString(ts.sys.readFile(name) ?? "");
      return Object.assign(ts.ScriptSnapshot.fromString(text), { getChangeRange: () => change });
    },
    getCurrentDirectory: ts.sys.getCurrentDirectory,
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    fileExists: ts.sys.fileExists,
    readFile: ts.sys.readFile,
    realpath: ts.sys.realpath,
  });
  return {
    /** Takes a text that differs from the last in the one character at `offset`. */
    edit(next: string, offset: number) {
      change = ts.createTextChangeRange(ts.createTextSpan(offset, 1), 1);
      text = next;
      version += 1;
    },
    complete: (offset: number) => service.getCompletionsAtPosition(file, offset, {}),
    errors: () => service.getSemanticDiagnostics(file),
  };
}
