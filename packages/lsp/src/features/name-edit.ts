import type { Span, TextEdit } from "@create-routes/core";
import { spell } from "@create-routes/core";
import type { Snapshot } from "../workspace/snapshot.js";

/** Puts a name in place of another, with the quotes or escapes that it needs there. */
export function nameEdit(snapshot: Snapshot, span: Span, name: string): TextEdit {
  const place = snapshot.placeAt({ file: span.file, offset: span.start });
  // In `{ Settings }` the one word is the key and the variable, and only the key may change.
  const value = place.kind === "key" && !place.hasValue ? `: ${snapshot.textOf(span)}` : "";
  return { span, text: spell(name, place) + value };
}
