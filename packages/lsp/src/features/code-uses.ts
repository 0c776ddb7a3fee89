import type { Candidate, Code, EndpointHandler, Span, TextEdit } from "@create-routes/core";
import { endpointHandlers, isInVariable, kebabCase, memberReads } from "@create-routes/core";
import { memberUses, startOf } from "@create-routes/core";
import type { Snapshot } from "../workspace/snapshot.js";
import { nameEdit } from "./name-edit.js";
import { refusalAt } from "./refusal.js";
import { isSame, keyOf } from "./spans.js";

/** Renames `cls.UID` in the functions of each method that has one of these parameters, or refuses. */
export function usesInCode(
  snapshot: Snapshot,
  declarations: ReadonlySet<string>,
  newName: string,
): TextEdit[] {
  const params = endpointHandlers(snapshot.findings).flatMap((handler) =>
    handler.params.map(({ key, declaration }) => {
      return { handler, key, isRenamed: !!declaration && declarations.has(keyOf(declaration)) };
    }),
  );
  const renamed = params.filter(({ isRenamed }) => isRenamed);
  const keys = new Set(renamed.map(({ key }) => key));
  const kept = params
    .filter(({ key, isRenamed }) => !isRenamed && keys.has(key))
    .flatMap(({ handler, key }) => readersOf(handler, key, newName))
    .flatMap(({ code, from }) => memberUses(code, from).reads);

  return renamed.flatMap(({ handler, key }) => {
    const stub = stubsOf(snapshot, handler).find((file) =>
      snapshot.project.readFile(file)?.includes(key),
    );
    if (stub)
      throw refusalAt(
        snapshot,
        startOf(stub),
        `may read ${key}, and a rename does not edit stubs.`,
      );
    return readersOf(handler, key, newName).flatMap(({ code, from, to }) => {
      const { reads, escape } = memberUses(code, from);
      if (escape)
        throw refusalAt(snapshot, escape, `may read ${key} in a way that a rename cannot follow.`);
      const shared = reads.find((span) => kept.some((other) => isSame(span, other)));
      if (shared) throw refusalAt(snapshot, shared, `also reads another param called ${key}.`);
      return reads.map((span) => memberEdit(snapshot, span, to));
    });
  });
}

/** Refuses to change a key that code may read from its object, as in `params.Email`. */
export function checkKeyReads(
  snapshot: Snapshot,
  names: readonly Span[],
  edits: readonly TextEdit[],
): void {
  const { graph, file: entry } = snapshot.analysis.config;
  const reachable = names.filter(({ file, start, end }) => {
    const syntax = graph?.modules.get(file)?.file;
    const place = snapshot.placeAt({ file, offset: start });
    const isKey =
      place.kind === "key" ||
      /^["'`]\]?\s*:/.test(snapshot.textOf({ file, start: end, end: end + 8 }));
    return isKey && syntax && (file !== entry || isInVariable(syntax, end));
  });
  for (const key of new Set(reachable.map((span) => snapshot.textOf(span)))) {
    const read = [...(graph?.modules.values() ?? [])]
      .flatMap(({ file }) => memberReads(file, key))
      .find(({ file, end }) => !edits.some(({ span }) => span.file === file && span.end === end));
    if (read) throw refusalAt(snapshot, read, `may read the key ${key}, which would be gone.`);
  }
}

/** A stub's file is named after its base and endpoint, so a rename would leave its code behind. */
export function checkStubs(snapshot: Snapshot, { kind, name }: Candidate): void {
  const own = endpointHandlers(snapshot.findings).filter(({ base, endpoint }) =>
    kind === "base" ? base === name.toLowerCase() : kind === "endpoint" && endpoint === name,
  );
  const [stub] = own.flatMap((handler) => stubsOf(snapshot, handler));
  if (stub)
    throw refusalAt(snapshot, startOf(stub), `is named after ${name}, and would no longer run.`);
}

/** The user's files that may hold a handler's code. */
function stubsOf(
  { analysis, project }: Snapshot,
  { base, endpoint, query }: EndpointHandler,
): string[] {
  if (query.kind !== "stub") return [];
  const folder = `${analysis.layout.modules}/${base}`;
  const part = endpoint === "/" ? "" : kebabCase(endpoint);
  return project
    .readDirectory(folder)
    .filter(({ name }) => name.endsWith(".query.ts") && name.includes(part))
    .map(({ name }) => `${folder}/${name}`);
}

/** The functions that see a parameter, with its old and new name as each of them spells it. */
function readersOf(
  { params, query, decrypt, noData, onError }: EndpointHandler,
  from: string,
  to: string,
): { code: Code; from: string; to: string }[] {
  const steps = [query.kind === "function" && query.code, decrypt, noData, onError];
  // `Format` sees the request's values by their names in lower case.
  const formats = params.flatMap(({ definition }) => definition.format ?? []);
  return [
    ...steps.flatMap((code) => (typeof code === "object" ? { code, from, to } : [])),
    ...formats.map((code) => ({ code, from: from.toLowerCase(), to: to.toLowerCase() })),
  ];
}

function memberEdit(snapshot: Snapshot, span: Span, name: string): TextEdit {
  const dot = { ...span, start: span.start - 1, end: span.start };
  if (snapshot.textOf(dot) !== "." || /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name)) {
    return nameEdit(snapshot, span, name);
  }
  const isOptional = snapshot.textOf({ ...dot, start: dot.start - 1 }) === "?.";
  return {
    span: isOptional ? span : { ...span, start: dot.start },
    text: `[${JSON.stringify(name)}]`,
  };
}
