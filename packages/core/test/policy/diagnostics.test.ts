import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { fullRule, isNever } from "../../src/index.js";
import { parseComparison } from "../../src/policy/parse.js";
import { AUTH, configText, onEndpoint, onNote, read } from "./project.js";

/** The config has one diagnostic, between « and ». Its fix writes `fixed` and leaves none. */
function check(sections: string, code: string, fixed?: string) {
  const marked = configText(sections);
  const text = marked.replace(/[«»]/g, "");
  const { findings } = read(text);
  const found = findings.diagnostics.map(({ code, span: { start, end } }) => [
    code,
    `${text.slice(0, start)}«${text.slice(start, end)}»${text.slice(end)}`,
  ]);
  expect(found).toEqual([[code, marked]]);
  const { hint, fixes } = findings.diagnostics[0]!;
  expect(hint).toBeTruthy();
  const edit = fixes?.[0]?.edits[0];
  expect(edit?.text).toBe(fixed);
  if (edit) {
    const mended = text.slice(0, edit.span.start) + edit.text + text.slice(edit.span.end);
    expect(read(mended).findings.diagnostics).toEqual([]);
  }
}

describe.each<[string, [string, string?][]]>([
  [
    "policy-syntax",
    [
      [`«""»`],
      [`"«@note.title»"`],
      [`"«@note.title=»"`],
      [`"«@note»=1"`],
      [`"@note«.»=1"`],
      [`"«@».id=1"`],
      [`"@note.views«==»1"`, "="],
      [`"@note.views «!==» 1"`, "!="],
      [`"@note.views«=>»1"`, ">="],
      [`"@note.status «in» draft,published"`, "=in="],
      [`"@note.title «like» x"`],
      [`"@note.title=«'a b»"`, "'a b'"],
      [`'@note.title=«"a b"»'`],
      [`"@note.title=a «b»"`],
      [`"@note.due>@now«-15»"`],
      [`"@note.due>@now« + 1w»"`],
      [`"@note.due>@now«-1.5h»"`],
      [`"@note.due>@now«+40000d»"`],
      [`"@note.views=1 «&& @note.public=true»"`],
      [`"@note.views=in=1,«@req_user.id»"`],
      [`"@note.title!=«req_user.email»"`, "@req_user.email"],
    ],
  ],
  [
    "policy-unknown-model",
    [
      [`"@«ntoe».views=1"`, "note"],
      [`"@note.authorId=@«requser».id"`, "req_user"],
      [`"@«org».ownerId=@req_user.id"`, "note.org"],
      [`"@«member».role=admin"`],
    ],
  ],
  [
    "policy-unknown-field",
    [
      [`"@note.«titel»=a"`, "title"],
      [`"@note.org.«ownerID»=@req_user.id"`, "ownerId"],
      [`"@note.title=@req_user.«emial»"`, "email"],
      [`"@note.title.«length»=1"`],
      [`"@note.id=@params.«idd»"`, "id"],
      [`"@note.id=@params.id.«x»"`],
      [`"\\u0040note." + "«titel»=a"`, "title"],
      [`{ not: { or: [false, "@note.«titel»=a"] } }`, "title"],
      [`{ and: ["1=in=@note.org.members.«usrId»", "@note.org.members.role!=guest"] }`, "userId"],
    ],
  ],
  [
    "policy-type",
    [
      [`"@note.views>«@now»"`],
      [`"@note.status=«drafts»"`, "draft"],
      [`"@note.status=in=draft,'«publishd»'"`, "published"],
      [`"@user.role=«admin»"`, "ADMIN"],
      [`"@note.views=«many»"`],
      [`"@note.views=«1.5»"`],
      [`"@note.views=«2147483648»"`],
      [`"@note.big=«9223372036854775808»"`],
      [`"@note.public=«yes»"`],
      [`"@note.due<«2030-02-30»"`],
      [`"@note.due<«2030-02-01T10:00»"`],
      [`"@note.token=«abc»"`],
      [`"@note.due<«null»"`],
      [`"@params.id=«null»"`],
      [`"@note.status«<»draft"`],
      [`"@note.public«>=»true"`],
      [`"@note.title=«@req_user.id»"`],
      [`"@note.views<«@req_user.karma»"`],
      [`"@note.status=«@req_user.role»"`],
      [`"«@note.views=@note.org.ownerId»"`],
      [`"«role=admin»"`],
      [`"@note.«meta»=1"`],
      [`"@note.«author»=@req_user.id"`, "author.id"],
      [`"@note.status=«draft,published»"`, "@note.status=in=draft,published"],
      [`"«@note.labels»=red"`, "red=in=@note.labels"],
      [`"«@req_user.scopes»=in=read"`, "read=in=@req_user.scopes"],
      [`"@note.authorId=in=«@req_user.id»"`, "="],
      [`"«@note.org.members.userId»=@req_user.id"`, "@req_user.id=in=@note.org.members.userId"],
      [`"«@note.org.members.role»!=guest"`],
      [`{ or: ["1=in=@note.org.members.userId", "«@note.org.members.role»!=guest"] }`],
      [`"1=in=@note.org.members.«_id»"`],
    ],
  ],
  [
    "bad-value",
    [
      [`{ and: «[]» }`],
      [`{ or: «"@note.views=1"» }`],
      [`«{}»`],
      [`{ and: [true], «or»: [true] }`],
      [`«["@note.views=1"]»`],
      [`{ not: «null» }`],
      [`{ and: [«undefined»] }`],
    ],
  ],
  ["unknown-option", [[`{ «AND»: [true] }`, "and"]]],
  ["not-static", [[`{ not: «Math.random()» }`]]],
])("%s", (code, cases) => {
  it.each(cases)("%s", (rule, fixed) => {
    check(onNote(rule), code, fixed);
    // A mistake closes the route, whatever stands around it.
    const around = `{ or: [true, { not: ${rule.replace(/[«»]/g, "")} }] }`;
    const { route } = read(configText(onNote(around)));
    expect(isNever(fullRule(route("GET /notes/:id").access))).toBe(true);
  });
});

it.each<[string, string, string?]>([
  [
    `${AUTH}, models: { User: { allow: "@«user».role=ADMIN" } }`,
    "policy-ambiguous-user",
    "req_user",
  ],
  [onNote(`"@req_user.id=«null»"`), "policy-type"],
  [`models: { Note: { allow: "@note.authorId=«@req_user».id" } }`, "needs-auth"],
  [`models: { Note: { allow: «true» } }`, "needs-auth"],
  [`defaults: { authentication: «true» }`, "needs-auth"],
  [onEndpoint("Private: «true»"), "needs-auth"],
  [`${AUTH}, ${onEndpoint("Private: «true», authentication: false")}`, "bad-value"],
  [`${AUTH}, ${onEndpoint("«filter»: true")}`, "bad-value"],
  [`${AUTH}, ${onEndpoint(`allow: "@«note».views=1"`)}`, "policy-unknown-model"],
  [`${AUTH}, defaults: { authentication: { rule: ["«editor»"] } }`, "policy-type", "EDITOR"],
  [`${AUTH}, defaults: { authentication: { rule: «{ name: "x" }» } }`, "bad-value"],
  [`${AUTH}, defaults: { authentication: «{ resource: "a", action: "b" }» }`, "bad-value"],
  [`${AUTH}, defaults: { authentication: «"yes"» }`, "bad-value"],
  [`${AUTH}, defaults: { authentication: { «rul»: ["ADMIN"] } }`, "unknown-option", "rule"],
  [
    `auth: { model: "User", resolve: () => undefined, admin: "@req_user.«rol»=ADMIN" }`,
    "policy-unknown-field",
    "role",
  ],
  [
    `${AUTH}, resources: { "/notes(Note)": { allow: "@note.«titel»=a", r: { allow: true } } }`,
    "policy-unknown-field",
    "title",
  ],
  [
    `${AUTH}, models: { Note: { set: { authorId: "@req_user.«idd»" } } }`,
    "policy-unknown-field",
    "id",
  ],
  [`${AUTH}, models: { Note: { set: { authorId: "«@req_user.email»" } } }`, "policy-type"],
  [`${AUTH}, models: { Note: { set: { orgId: "«@req_user.memberships.orgId»" } } }`, "policy-type"],
  [`${AUTH}, models: { Note: { set: { status: "«drafts»" } } }`, "policy-type", "draft"],
  [`${AUTH}, models: { Note: { set: { title: «null» } } }`, "bad-value"],
])("%s", (sections, code, fixed) => {
  check(sections, code, fixed);
});

it("refuses a rule that would multiply out beyond reason", () => {
  const mixed = Array.from({ length: 12 }, (_, n) => ({
    or: [`${n}=in=@note.org.members.userId`, `@note.views=${n}`],
  }));
  check(onNote(`«${JSON.stringify({ and: mixed })}»`), "policy-type");
});

describe("any text", () => {
  const pieces = `@ . , ' '' = != < >= =in= note req_user params org members userId id title status due _id draft null true 1 -2.5 é 😀 \\ " __proto__ constructor @note.title @req_user.id`;
  const text = fc
    .array(fc.constantFrom(...pieces.split(" "), " "), { maxLength: 9 })
    .map((parts) => parts.join(""));

  it("is parsed into ranges that lie inside it", () => {
    const inside = (source: string) => {
      const { left, operator, right, problem } = parseComparison(source);
      for (const { start, end } of [left, operator, right, ...(problem ? [problem] : [])]) {
        expect(0 <= start && start <= end && end <= source.length).toBe(true);
      }
    };
    fc.assert(fc.property(fc.oneof(text, fc.string({ unit: "binary" })), inside), {
      seed: 1,
      numRuns: 5000,
    });
  });

  it("gives at most one error, inside the string, and then denies", () => {
    const closed = (source: string) => {
      const config = configText(onNote(JSON.stringify(source)));
      const { findings, route } = read(config);
      const errors = findings.diagnostics.filter(({ severity }) => severity === "error");
      for (const item of findings.slots) item.candidates();
      for (const item of findings.notes) item.text();
      if (errors.length === 0) return;
      expect(errors).toHaveLength(1);
      expect(errors[0]!.span.start).toBeGreaterThanOrEqual(config.indexOf("allow: ") + 7);
      expect(isNever(fullRule(route("GET /notes/:id").access))).toBe(true);
    };
    fc.assert(fc.property(text, closed), { seed: 1, numRuns: 400 });
  });
});
