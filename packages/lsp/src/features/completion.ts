import type { NameKind, TextPlace } from "@create-routes/core";
import { spell } from "@create-routes/core";
import type { CompletionItem } from "vscode-languageserver";
import { CompletionItemKind as Kind, InsertTextFormat } from "vscode-languageserver";
import type { Cursor, Snapshot } from "../workspace/snapshot.js";
import type { Offer } from "./slots.js";
import { offersAt, recorded } from "./slots.js";

/** An editor opens no list inside a string unless the character is one of these. */
export const TRIGGER_CHARACTERS = ['"', "'", "`", "@", ".", "=", "(", ":", "/", ",", "<", ">"];

const KINDS: Record<NameKind, Kind> = {
  model: Kind.Class,
  field: Kind.Field,
  relation: Kind.Reference,
  "enum-value": Kind.EnumMember,
  base: Kind.Module,
  endpoint: Kind.Module,
  method: Kind.Method,
  param: Kind.Variable,
  header: Kind.Variable,
  version: Kind.EnumMember,
  limit: Kind.Constant,
  resource: Kind.Module,
  route: Kind.Reference,
  root: Kind.Variable,
  operator: Kind.Operator,
  option: Kind.Value,
};

/** What follows a new key, before and after the place where the cursor lands. */
const VALUES: Partial<Record<NameKind, [string, string]>> = {
  param: [": true", ""],
  header: [": true", ""],
  model: [": {", "}"],
  field: [': "', '"'],
};

/** Another entry or item comes next, with no comma before it. */
const NEXT_ITEM = /^(?:\s|\/\/.*\r?\n)*["'`\w.]/;

export interface CompletionOptions {
  /** Whether a typed character asks, rather than the user. */
  isTriggered?: boolean;
  hasSnippets?: boolean;
}

export function completion(
  snapshot: Snapshot,
  cursor: Cursor,
  { isTriggered = false, hasSnippets = false }: CompletionOptions = {},
): CompletionItem[] {
  // Outside a string, a comma or a colon is just code, and a list would get in the way.
  if (isTriggered && snapshot.placeAt(cursor).kind !== "string") return [];
  const { place, offers } = offersAt(snapshot, cursor);
  return offers.flatMap((offer, index): CompletionItem | [] => {
    const { name, kind, detail } = offer.candidate;
    const range = snapshot.range(offer.span);
    // A name that is put together from several parts has no one place to be replaced.
    if (range.start.line !== range.end.line || /["`]/.test(snapshot.textOf(offer.span))) return [];
    const [word, closing] = insertion(offer, place);
    const rest = snapshot.document(cursor.file).getText().slice(offer.span.end);
    const previous = snapshot.textOf({ ...offer.span, start: offer.span.start - 1 }).charAt(0);
    // A resource's key is "/parent/name(Model)".
    const slash = kind === "resource" && previous !== "/" ? "/" : "";
    const bracket = kind === "model" && previous === "(" && !rest.startsWith(")") ? ")" : "";
    const before = slash + word + bracket;
    const after = closing + (place.kind !== "string" && NEXT_ITEM.test(rest) ? "," : "");
    const isSnippet = hasSnippets && closing !== "";
    const newText = isSnippet ? `${before.replace(/[$\\}]/g, "\\$&")}$0${after}` : before + after;
    return {
      label: name,
      kind: KINDS[kind],
      detail,
      sortText: String(index).padStart(5, "0"),
      textEdit: { range, newText },
      ...(isSnippet && { insertTextFormat: InsertTextFormat.Snippet }),
      ...((kind === "root" || kind === "relation") && { commitCharacters: ["."] }),
    };
  });
}

function insertion({ candidate }: Offer, place: TextPlace): [string, string] {
  const name = spell(candidate.name, place);
  const lacksValue = place.kind === "new-key" || (place.kind === "key" && !place.hasValue);
  const [opening, closing] = (lacksValue && VALUES[candidate.kind]) || ["", ""];
  if (place.kind === "new-value" && candidate.kind === "root") return [name.slice(0, -1), '"'];
  return [name + opening, closing];
}

/** Whether a list should open for a letter that was typed inside a string. */
export function isInName(snapshot: Snapshot, cursor: Cursor): boolean {
  const place = snapshot.placeAt(cursor);
  const offers = place.kind === "string" ? recorded(snapshot.analysis, cursor, place) : [];
  // Free text, such as a literal in a rule, is left in peace.
  return offers.some(({ candidate, span }) => {
    const typed = snapshot.textOf({ ...span, end: cursor.offset });
    return candidate.name.toLowerCase().startsWith(typed.toLowerCase());
  });
}
