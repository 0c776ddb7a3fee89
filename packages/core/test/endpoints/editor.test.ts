import { expect, test } from "vitest";
import { analyseText, analyseTree, configWith, GET } from "./analyse.js";

const tree = (options: string) => `{
  __DEFAULTS: {
    Params: {
      UID: new GNParam({ Name: "User id", Desc: { type: PT.Int({ min: 1 }), to: "path" } }),
      Email: new GNParam({}).AddVersion("LOGIN", {}),
    },
    Headers: { Token: new GNParam({}) },
  },
  User: { Actions: {
    "/": new RouteDB({ Scheme: "/:uid", ${GET} }),
    Settings: new RouteDB({ Merge: true, Params: { UID: true }, Links: ["/user/:uid/settings"],
      GET: () => ({ Query: ["SELECT :uid:"] }), POST: () => ({ Scheme: "/new" }) }),
    Privacy: new RouteDB({ Subs: ["settings"], ${GET} }),
    Other: RouteDB.Namespace(),
    X: new RouteDB({ ${options} }),
  } },
}`;

test.each([
  ['Subs: ["‸"]', "Settings Other"],
  ['Subs: ["SETTINGS", "pr‸"]', "Privacy"],
  ['Subs: ["settings"], Merge: "‸"', "GET POST"],
  ["Params: {‸}", "Page Limit UID Email"],
  ["Params: { UID: true, ‸ }", "Page Limit Email"],
  ["Params: { UID: true, Em‸ }", "Page Limit Email"],
  ['Params: { Email: ["‸"] }', "REQUIRED LOGIN"],
  ["Doc: { Headers: { ‸ } }", "Token"],
  ['Params: { Email: true }, GET: () => ({ Query: ["SELECT", ":‸"] })', "Email:"],
  ['Params: { Email: true }, GET: () => ({ Query: ["SELECT :‸:"] })', "Email"],
  [
    'Params: { Page: true, Limit: true }, GET: () => ({ Query: "SELECT :P‸:" })',
    "Page Limit OFFSET",
  ],
  ['Links: ["‸"]', "/user/:uid /user/:uid/settings /user/settings/privacy /posts /posts/:id"],
])("completes %s", (options, names) => {
  const candidates = analyseTree(tree(options)).candidates();
  expect(candidates.map(({ name }) => name).sort()).toEqual(names.split(" ").sort());
});

test("completes Limits", () => {
  const sections = "limits: { exports: { windowMs: 1000, max: 1 } },";
  const found = analyseTree(tree('Limits: ["‸"]'), { sections });
  expect(found.candidates().map(({ name }) => name)).toEqual(["exports"]);
  expect(found.problems).toEqual(["unknown-limit "]);
});

test("Merge shows the path that each method would give", () => {
  const candidates = analyseTree(tree('Subs: ["settings"], Merge: "‸"')).candidates();
  expect(candidates.map(({ detail }) => detail)).toEqual([
    "/api/user/:uid/settings/x",
    "/api/user/:uid/settings/new/x",
  ]);
});

test("a parameter's name tells its definition", () => {
  const [note] = analyseTree(tree("Params: { U‸ID: ['REQUIRED'] }")).notes();
  expect(note).toContain("**UID**: User id");
  expect(note).toContain("PT.Int({ min: 1 }), required, in the path");
});

test.each([
  ["UID", ["uid", "UID", "uid", "uid"]],
  ["Settings", ["settings", "settings"]],
])("renaming %s reaches every use", (name, uses) => {
  const found = analyseTree(tree(""));
  const { span } = found.findings.declarations.find((declared) => declared.name === name)!;
  const spans = found.findings.references
    .filter(({ target }) => target.span?.start === span.start)
    .map((reference) => reference.span)
    .sort((a, b) => a.start - b.start);
  expect(spans.map(found.textOf)).toEqual(uses);
  const edits = [span, ...spans].map((each) => ({ span: each, text: "Renamed" }));
  expect(found.apply({ edits }).problems).toEqual([]);
});

test("renaming a parameter reaches the rules and links that read it from the path", () => {
  const options = `Merge: true, allow: { not: "@params.uid=1" }, Links: ["/posts/:uid"], ${GET}`;
  const found = analyseTree(tree(options), {
    sections: "auth: { model: 'Post', admin: '@req_user.role=admin', resolve: () => 1 },",
  });
  const { span } = found.findings.declarations.find(({ name }) => name === "UID")!;
  const uses = found.findings.references.filter(({ target }) => target.span === span);
  const edits = [span, ...uses.map((use) => use.span)].map((at) => ({ span: at, text: "Owner" }));
  expect([found.problems, found.apply({ edits }).problems]).toEqual([[], []]);
});

test("every beginning of a config can be analysed and completed", () => {
  const text = configWith(
    tree('Subs: ["settings"], Merge: "GET", Doc: { Headers: { Token: true } }'),
  );
  for (let end = text.indexOf("endpoints"); end <= text.length; end += 3) {
    const { findings } = analyseText(text.slice(0, end));
    for (const slot of findings.slots) slot.candidates();
    for (const note of findings.notes) note.text();
    expect(findings.hasErrors).toBe(end < text.length - 1);
  }
});
