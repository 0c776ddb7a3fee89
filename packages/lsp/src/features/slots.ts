import type { Analysis, Candidate, Slot, TextPlace, Span } from "@create-routes/core";
import {
  bareWordAt,
  closedAt,
  groupBy,
  literalAround,
  placeAt,
  readLooseRule,
} from "@create-routes/core";
import type { Cursor, Snapshot } from "../workspace/snapshot.js";
import { atCursor, isSame, keyOf, uniqueBy } from "./spans.js";

/** A name that can go at the cursor, and the text that it would replace. */
export interface Offer {
  candidate: Candidate;
  span: Span;
}

export interface Offers {
  place: TextPlace;
  offers: Offer[];
}

/** What stands in for the name that is not there yet. Its slot lies between the quotes. */
const STAND_INS: Partial<Record<TextPlace["kind"], string>> = {
  "new-key": '"": {},',
  "new-value": '""',
};

/**
 * What can go at the cursor. Where the text as it stands does not say, because it is blank, broken
 * or hidden behind a spread, the same analysis reads a mended copy of it.
 */
export function offersAt(snapshot: Snapshot, cursor: Cursor): Offers {
  const { analysis, project } = snapshot;
  const { file, offset } = cursor;
  const place = snapshot.placeAt(cursor);
  const module = analysis.config.graph?.modules.get(file);
  const word = module && place.kind === "other" && bareWordAt(module.file, offset);
  if (word) return { place: { kind: "new-value" }, offers: inPlaceOf(word, module.text, snapshot) };
  if (!module || place.kind === "other") return { place, offers: [] };

  const closed = module.syntaxError ? closedAt(module.file, offset) : module.text;
  const direct = recorded(analysis, cursor, place);
  if (direct.length > 0 && closed === module.text) return { place, offers: direct };

  const here = { file, start: offset, end: offset };
  const literal = module.syntaxError ? undefined : literalAround(module.file, offset, place);
  const added = literal && analysis.findings.additions.get(literal)?.();
  if (added) return { place, offers: added.map((candidate) => ({ candidate, span: here })) };

  const texts = withoutObstacles(snapshot, cursor, closed);
  const text = texts.get(file) ?? closed;
  const isFollowed = place.kind === "new-value" && /^\s*["'`\w]/.test(text.slice(offset));
  const standIn = (STAND_INS[place.kind] ?? "") + (isFollowed ? "," : "");
  texts.set(file, text.slice(0, offset) + standIn + text.slice(offset));
  if (texts.size === 1 && texts.get(file) === module.text) return { place, offers: [] };

  const probe = project.analyse(texts);
  const inside = { file, offset: standIn ? offset + 1 : offset };
  const syntax = probe.config.graph?.modules.get(file)?.file;
  const found = syntax ? recorded(probe, inside, placeAt(syntax, inside.offset)) : [];
  const offers = standIn ? found.map(({ candidate }) => ({ candidate, span: here })) : found;
  const isBetter = direct.length === 0 || (offers.length > 0 && !probe.config.isBroken);
  return { place, offers: isBetter ? offers : direct };
}

/** What could stand in quotes where a word is being typed without them. */
function inPlaceOf(span: Span, text: string, { diagnostics, project }: Snapshot): Offer[] {
  // A word that is no mistake is code.
  if (!diagnostics.some((found) => isSame(found.span, span))) return [];
  const { file, start, end } = span;
  const probe = project.analyse(new Map([[file, `${text.slice(0, start)}""${text.slice(end)}`]]));
  const found = recorded(probe, { file, offset: start + 1 }, { kind: "string", quote: '"' });
  return found.map(({ candidate }) => ({ candidate, span }));
}

function slotsAt({ findings, config, context }: Analysis, cursor: Cursor): Slot[] {
  const slots = atCursor(findings.slots, cursor);
  const syntax = config.graph?.modules.get(cursor.file)?.file;
  if (slots.length > 0 || !syntax || !context) return slots;
  return atCursor(readLooseRule(syntax, cursor.offset, context)?.slots ?? [], cursor);
}

/** The offers that an analysis has for a place, without any mending. */
export function recorded(analysis: Analysis, cursor: Cursor, place: TextPlace): Offer[] {
  const here = { file: cursor.file, start: cursor.offset, end: cursor.offset };
  const slots = slotsAt(analysis, cursor).filter(({ isGap }) =>
    isGap ? place.kind === "new-key" : place.kind === "string" || place.kind === "key",
  );
  const offers = [...groupBy(slots, ({ span }) => keyOf(span)).values()].flatMap((sharers) => {
    const lists = sharers.map((slot) => slot.candidates());
    const span = sharers[0]?.isGap ? here : (sharers[0]?.span ?? here);
    return inCommon(lists).map((candidate) => ({ candidate, span }));
  });
  return uniqueBy(offers, ({ candidate }) => candidate.name);
}

/** A text that many routes share is offered what suits them all, if anything does. */
function inCommon(lists: Candidate[][]): Candidate[] {
  const all = lists.flat();
  const byName = groupBy(all, ({ name }) => name);
  const common = all.filter(({ name }) => (byName.get(name)?.length ?? 0) >= lists.length);
  return common.length > 0 ? common : all;
}

/** The config's texts, with blanks for each spread or key that hides the object around it. */
function withoutObstacles(snapshot: Snapshot, cursor: Cursor, own: string): Map<string, string> {
  const texts = new Map([[cursor.file, own]]);
  // An object that is code, such as a validator, may well be unreadable, and hides nothing.
  const isHidden = snapshot.diagnostics.some(({ code }) =>
    /^(not-static|bad-import|syntax)$/.test(code),
  );
  for (const { file, start, end } of isHidden ? (snapshot.analysis.config.obstacles ?? []) : []) {
    const original = snapshot.document(file).getText();
    const text = texts.get(file) ?? original;
    const isOwn = file === cursor.file;
    if (isOwn && start <= cursor.offset && cursor.offset <= end) continue;
    const shift = isOwn && start > cursor.offset ? text.length - original.length : 0;
    const comma = /^\s*,/.exec(text.slice(end + shift))?.[0] ?? "";
    const blank = " ".repeat(end - start + comma.length);
    texts.set(
      file,
      text.slice(0, start + shift) + blank + text.slice(start + shift + blank.length),
    );
  }
  return texts;
}
