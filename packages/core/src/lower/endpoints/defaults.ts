import type { Expect } from "../../config/expect.js";
import type { Entry, ObjectValue, Value } from "../../config/value.js";
import type { Named } from "../../source/findings.js";
import { nearest } from "../../source/suggest.js";
import type { Context } from "../../table/context.js";
import { eitherOf, given } from "./forms.js";
import type { Declared } from "./gn-param.js";
import { describeParam, PLAIN, readGNParam, REQUIRED, summarise } from "./gn-param.js";

export const DEFAULTS_KEY = "__DEFAULTS";

export type Section = "Params" | "Headers";

export interface DefaultParam extends Named {
  /** Absent when it has a mistake. */
  declared?: Declared;
}

/** The `__DEFAULTS` of all trees, as one tree sees them: its own win. */
export interface Defaults extends Record<Section, Map<string, DefaultParam>> {
  /** The tree, to which a quick fix adds. */
  tree: ObjectValue;
  /** Whether some could not be read, so that any name may be among them. */
  isPartial: boolean;
}

type Own = Omit<Defaults, "tree">;

function pagingParam(name: string, paging: "page" | "limit", description: string): DefaultParam {
  const declared = { definition: { ...PLAIN, paging, description }, versions: [REQUIRED] };
  return { name, declared, detail: description };
}

const BUILT_IN = [
  pagingParam("Page", "page", "The page to return, from 1."),
  pagingParam("Limit", "limit", "The rows on a page."),
];

export function readDefaults(
  trees: ObjectValue[],
  { expect }: Context,
): Map<ObjectValue, Defaults> {
  const owns = trees.map((tree) => readOwn(tree, expect));
  const merged = (section: Section, own: Own): Map<string, DefaultParam> => {
    const declared = [...owns, own].flatMap((each) => [...each[section].values()]);
    const all = section === "Params" ? [...BUILT_IN, ...declared] : declared;
    return new Map(all.map((param) => [param.name, param]));
  };
  const isPartial = owns.some((own) => own.isPartial);
  const seen = new Map<ObjectValue, Defaults>();
  for (const [index, own] of owns.entries()) {
    const tree = trees[index];
    const [Params, Headers] = [merged("Params", own), merged("Headers", own)];
    if (tree) seen.set(tree, { tree, isPartial, Params, Headers });
  }
  return seen;
}

/** Whether an entry of a tree is its `__DEFAULTS`, spelt rightly or not. */
export function meansDefaults({ key, value }: Entry): boolean {
  if (/^_+defaults?_*$/i.test(key)) return true;
  const hasSection =
    value.kind === "object" && value.entries.some((it) => /^(Params|Headers?)$/.test(it.key));
  return hasSection && nearest(key, [DEFAULTS_KEY]) !== undefined;
}

function readOwn(tree: ObjectValue, expect: Expect): Own {
  const own: Own = { Params: new Map(), Headers: new Map(), isPartial: false };
  for (const entry of tree.replaced) {
    const kept = tree.entries.find(({ key }) => key === entry.key);
    if (reportDropped(entry, kept, expect) && entry.key === DEFAULTS_KEY) own.isPartial = true;
  }
  const written = tree.entries.filter(meansDefaults);
  for (const { key, keySpan: span } of written) {
    if (key === DEFAULTS_KEY) continue;
    expect.findings.error("unknown-option", span, `Did you mean "${DEFAULTS_KEY}"?`, {
      hint: "Any other key of a tree is the name of a base.",
      fixes: [{ title: `Change to "${DEFAULTS_KEY}"`, edits: [{ span, text: DEFAULTS_KEY }] }],
    });
  }
  own.isPartial ||= written.length > 1;
  const value = given(written.find(({ key }) => key === DEFAULTS_KEY) ?? written[0]);
  const sections = expect.entries(value, ["Params", "Headers", "Header"], DEFAULTS_KEY);
  const headers = eitherOf(sections.Headers, sections.Header, expect);
  own.isPartial ||=
    value !== undefined &&
    (value.kind !== "object" ||
      value.entries.some(({ key }) => !(key in sections)) ||
      [sections.Params, headers].some((entry) => (given(entry)?.kind ?? "object") !== "object"));
  for (const entry of expect.object(given(sections.Params))?.entries ?? []) {
    own.Params.set(entry.key, declare(entry, "param", expect));
  }
  for (const entry of expect.object(given(headers))?.entries ?? []) {
    own.Headers.set(entry.key, declare(entry, "header", expect));
  }
  return own;
}

function declare(entry: Entry, kind: "param" | "header", expect: Expect): DefaultParam {
  const { key: name, keySpan: span } = entry;
  const declared = readGNParam(entry.value, expect, "new GNParam({…})");
  const detail = declared && summarise(declared.definition);
  expect.findings.declarations.push({ kind, name, span, detail });
  if (declared) {
    const text = (): string => describeParam(name, declared.definition, declared.versions);
    expect.findings.notes.push({ span, text });
  }
  return { name, span, detail, declared };
}

/** Names such as `Params.Email` and `Actions.Settings`. */
function membersOf(value: Value | undefined): string[] {
  const entries = (object?: Value): Entry[] => (object?.kind === "object" ? object.entries : []);
  return entries(value).flatMap((section) =>
    entries(section.value).map(({ key }) => `${section.key.replace(/^Header$/, "$&s")}.${key}`),
  );
}

/** A spread of two trees keeps only the last of each key, which is seldom what was meant. */
function reportDropped(dropped: Entry, kept: Entry | undefined, { findings }: Expect): boolean {
  const members = new Set(membersOf(kept?.value));
  const lost = membersOf(dropped.value).find((name) => !members.has(name));
  if (lost === undefined) return false;
  const message = `This ${dropped.key} replaces an earlier one, so that ${lost} is lost.`;
  findings.error("bad-value", (kept ?? dropped).keySpan, message, {
    hint: "List the trees, which merges them: endpoints: [first, second].",
  });
  return true;
}
