import type { Analysis, Candidate, Diagnostic, NameKind, Reference } from "@create-routes/core";
import type { Span, TextEdit } from "@create-routes/core";
import { isMistake } from "@create-routes/core";
import type { Range, WorkspaceEdit } from "vscode-languageserver";
import type { Cursor, Snapshot } from "../workspace/snapshot.js";
import { checkKeyReads, checkStubs, usesInCode } from "./code-uses.js";
import { nameEdit } from "./name-edit.js";
import { identityOf, namesAt } from "./navigation.js";
import { Refusal } from "./refusal.js";
import { keyOf, uniqueBy } from "./spans.js";

const RENAMABLE = new Set<NameKind>(["base", "endpoint", "param", "header", "version", "limit"]);

function renamableAt(snapshot: Snapshot, cursor: Cursor): Reference | undefined {
  return namesAt(snapshot, cursor).find(({ target }) => RENAMABLE.has(target.kind));
}

/** Null leaves the rename to the editor's other providers. */
export function prepareRename(snapshot: Snapshot, cursor: Cursor): Range | null {
  const name = renamableAt(snapshot, cursor);
  if (name && !name.target.span) throw new Refusal(`${name.target.name} is built in.`);
  return name ? snapshot.range(name.span) : null;
}

/** The edits are tried on a copy first, and refused if they would bring in a mistake. */
export function rename(snapshot: Snapshot, cursor: Cursor, newName: string): WorkspaceEdit | null {
  const target = prepareRename(snapshot, cursor) && renamableAt(snapshot, cursor)?.target;
  if (!target) return null;
  if (snapshot.analysis.config.isBroken) {
    throw new Refusal("Mend the syntax error first, since it may hide a use of this name.");
  }
  if (newName.trim() === "" || /[\r\n]/.test(newName)) throw new Refusal("That is not a name.");
  const { declarations, uses } = linkedTo(target, snapshot);
  if (target.kind === "param") checkParam(snapshot, declarations, newName);
  if (target.kind === "header") checkSound(snapshot);
  checkStubs(snapshot, target);
  const respelled = (span: Span): TextEdit => {
    const isDeclared = declarations.has(keyOf(span));
    const text = isDeclared ? newName : inCaseOf(snapshot.textOf(span), target.name, newName);
    return nameEdit(snapshot, span, text);
  };
  const edits = uniqueBy(
    [...uses.map(respelled), ...usesInCode(snapshot, declarations, newName)],
    ({ span }) => keyOf(span),
  );
  checkKeyReads(snapshot, uses, edits);

  let after = snapshot.project.analyse(snapshot.edited(edits));
  // A path's parameter has no declaration, so `@params.uid` shows up only by failing.
  const missed = newMistakes(snapshot, after, edits)
    .map(({ span }) => span)
    .filter((span) => snapshot.textOf(span).toLowerCase() === target.name.toLowerCase())
    .filter((span) => !edits.some((edit) => keyOf(edit.span) === keyOf(span)));
  if (missed.length > 0) {
    edits.push(...uniqueBy(missed, keyOf).map(respelled));
    after = snapshot.project.analyse(snapshot.edited(edits));
  }
  const [mistake] = newMistakes(snapshot, after, edits);
  if (isTaken(snapshot.analysis, after, newName)) throw new Refusal(`"${newName}" is taken.`);
  if (mistake) throw new Refusal(`That would break the config: ${mistake.message}`);
  return snapshot.workspaceEdit(edits);
}

function checkSound({ findings }: Snapshot): void {
  if (findings.diagnostics.some(isMistake)) {
    throw new Refusal("Mend the errors first, since they may hide code that reads this param.");
  }
}

function checkParam(snapshot: Snapshot, own: ReadonlySet<string>, newName: string): void {
  checkSound(snapshot);
  const others = snapshot.findings.declarations
    .filter(({ kind, span }) => kind === "param" && !own.has(keyOf(span)))
    .map(({ name }) => name.toLowerCase());
  // Clients send names in any letter case.
  if ([...others, "page", "limit"].includes(newName.toLowerCase())) {
    throw new Refusal(`"${newName}" is taken.`);
  }
}

/** One `:uid` in a Scheme may stand for the parameters of several methods, so they go together. */
function linkedTo(
  target: Candidate,
  { findings }: Snapshot,
): { declarations: Set<string>; uses: Span[] } {
  const declarations = new Set([identityOf(target)]);
  const uses = new Map(target.span && [[keyOf(target.span), target.span]]);
  const ofKind = findings.references.filter((it) => it.target.kind === target.kind);
  for (let known = 0; known < uses.size;) {
    known = uses.size;
    for (const { span, target: other } of ofKind) {
      if (!other.span || !(declarations.has(keyOf(other.span)) || uses.has(keyOf(span)))) continue;
      declarations.add(keyOf(other.span));
      uses.set(keyOf(other.span), other.span).set(keyOf(span), span);
    }
  }
  return { declarations, uses: [...uses.values()] };
}

/** A use keeps its letter case: `UID` is `:uid` in a path. */
function inCaseOf(written: string, oldName: string, newName: string): string {
  if (written === oldName) return newName;
  if (written === oldName.toLowerCase()) return newName.toLowerCase();
  return written === oldName.toUpperCase() ? newName.toUpperCase() : newName;
}

/** The diagnostics that the edits would add, with their spans in the text as it is now. */
function newMistakes(snapshot: Snapshot, after: Analysis, edits: TextEdit[]): Diagnostic[] {
  const placeOf = ({ code, span }: Diagnostic): string => `${code} ${keyOf(span)}`;
  const known = new Set(snapshot.diagnostics.map(placeOf));
  return after.findings.diagnostics
    .map((found) => ({ ...found, span: beforeEdits(found.span, edits) }))
    .filter((found) => !known.has(placeOf(found)));
}

function beforeEdits({ file, start, end }: Span, edits: readonly TextEdit[]): Span {
  const own = edits.filter(({ span }) => span.file === file);
  own.sort((a, b) => a.span.start - b.span.start);
  const moved = (offset: number): number =>
    own.reduce(
      (at, { span, text }) =>
        at >= span.start + text.length ? at - text.length + (span.end - span.start) : at,
      offset,
    );
  return { file, start: moved(start), end: moved(end) };
}

/** A repeated key replaces the earlier one, and a new default hides a built-in, both in silence. */
function isTaken(before: Analysis, after: Analysis, newName: string): boolean {
  const builtIns = ({ findings }: Analysis): number =>
    findings.references.filter(({ target }) => !target.span && target.name === newName).length;
  return (
    (!after.config.isBroken &&
      after.findings.declarations.length < before.findings.declarations.length) ||
    builtIns(after) < builtIns(before)
  );
}
