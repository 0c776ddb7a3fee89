import { expect, it } from "vitest";
import { type Span, touches } from "../../src/index.js";
import { AUTH, CONFIG, configText, onNote, read, SCHEMA } from "./project.js";

/** What is recorded at the cursor, which is marked with ‸. */
function at(sections: string) {
  const marked = configText(sections);
  const text = marked.replace("‸", "");
  const { findings } = read(text);
  const here = <T extends { span: Span }>(items: T[]) =>
    items.filter(({ span }) => touches(span, CONFIG, marked.indexOf("‸")));
  const offered = here(findings.slots).flatMap((slot) => slot.candidates().map(({ name }) => name));
  return { text, findings, here, offered: [...new Set(offered)] };
}

it.each([
  [`"‸"`, "@req_user @note @params"],
  [`"@‸"`, "req_user note params"],
  [`"@no‸"`, "req_user note params"],
  [`"@note.org.‸"`, "id ownerId members notes"],
  [`"@note.org.me‸m=1"`, "id ownerId members notes"],
  [`"@req_user.id=in=@note.org.members.‸"`, "userId user orgId org role"],
  [`"@note.id=@params.‸"`, "id"],
  [`"@note.status ‸"`, "= != =in="],
  [`"@note.status= ‸"`, "draft published @req_user @note @params"],
  [`"@note.status=‸"`, "draft published @req_user @note @params"],
  [`"@note.status=in=draft,‸"`, "draft published"],
  [`"@note.public=t‸"`, "true false @req_user @note @params"],
  [`"@note.due!=n‸"`, "null @req_user @note @params @now"],
  [`"@note.due>@n‸"`, "req_user note params now"],
  [`"@note.titel=@note.org.‸"`, "id ownerId members notes"],
])("completes %s", (rule, names) => {
  expect(at(onNote(rule)).offered).toEqual(names.split(" "));
});

it("offers the ancestors in the URL, roles, and the values of set", () => {
  const resources = `resources: { "/orgs(Org)": {}, "/orgs/notes(Note)": { rA: { allow: "@‸" } } }`;
  expect(at(`${AUTH}, ${resources}`).offered).toEqual(["req_user", "note", "org", "params"]);
  expect(at(`${AUTH}, defaults: { authentication: { rule: ["‸"] } }`).offered).toEqual([
    "ADMIN",
    "EDITOR",
    "READER",
  ]);
  expect(at(`${AUTH}, models: { Note: { set: { authorId: "@req_user.‸" } } }`).offered).toContain(
    "id",
  );
});

it.each([
  [`"@NO‸TE.views=1"`, "Note {"],
  [`"@note.org.own‸erId=1"`, "ownerId Int"],
  [`"@note._i‸d=1"`, "id       Int       @id"],
  [`"@note.status=dr‸aft"`, "draft\n"],
])("leads from %s into the schema", (rule, declaration) => {
  const { findings, here } = at(onNote(rule));
  expect(here(findings.references)[0]?.target.span?.start).toBe(SCHEMA.indexOf(declaration));
});

it("marks the parts of a string, once however many routes share it", () => {
  const { findings, text } = at(`${AUTH}, models: { Note: { allow: "@note.org.id =in= 1,'2'" } }`);
  expect(
    findings.tokens.map(({ kind, span }) => `${kind} ${text.slice(span.start, span.end)}`),
  ).toEqual(["root @note", "field org", "field id", "operator =in=", "literal 1", "literal '2'"]);
});

it("explains a rule in words and as a where", () => {
  const { findings, here } = at(
    onNote(`{ or: ["@note.public=true", "@note.author‸Id=@req_user.id"] }`),
  );
  expect(here(findings.notes).map((note) => note.text())).toContain(
    [
      "Holds when the Note's `public` is `true` or the Note's `authorId` is the caller's `id`.",
      "",
      "```ts",
      "{ OR: [{ public: true }, { authorId: user.id }] }",
      "```",
    ].join("\n"),
  );
});
