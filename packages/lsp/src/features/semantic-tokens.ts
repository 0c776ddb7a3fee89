import type { Token } from "@create-routes/core";
import type { SemanticTokens, SemanticTokensLegend } from "vscode-languageserver";
import { SemanticTokensBuilder } from "vscode-languageserver";
import type { Snapshot } from "../workspace/snapshot.js";

const TYPES: Record<Token["kind"], string> = {
  root: "class",
  field: "property",
  operator: "operator",
  literal: "enumMember",
};

export const LEGEND: SemanticTokensLegend = {
  tokenTypes: Object.values(TYPES),
  tokenModifiers: [],
};

/** The parts of each policy string. Null leaves a file without any to the editor's own colours. */
export function semanticTokens(snapshot: Snapshot, file: string): SemanticTokens | null {
  const tokens = snapshot.findings.tokens
    .filter(({ span }) => span.file === file)
    .sort((a, b) => a.span.start - b.span.start || a.span.end - b.span.end);
  if (tokens.length === 0) return null;
  const builder = new SemanticTokensBuilder();
  let covered = 0;
  for (const { span, kind } of tokens) {
    const { start, end } = snapshot.range(span);
    // The protocol allows neither overlaps nor line breaks, which joined strings can give.
    if (span.start < covered || span.start === span.end || start.line !== end.line) continue;
    const type = LEGEND.tokenTypes.indexOf(TYPES[kind]);
    builder.push(start.line, start.character, span.end - span.start, type, 0);
    covered = span.end;
  }
  return { data: builder.build().data };
}
