import { memoryHost } from "@create-routes/core";
import { expect, test, vi } from "vitest";
import { TextDocument } from "vscode-languageserver-textdocument";
import { CONFIG } from "../../../test/editor/client.js";
import { config, rule, SCHEMA, SCHEMA_FILE } from "../../../test/editor/project.js";
import { completion, definition, diagnostics, Workspace } from "../src/index.js";

function open(root: string, uri: string, text: string) {
  const files = { [`${root}/${SCHEMA_FILE}`]: SCHEMA, [`${root}/${CONFIG}`]: "" };
  const reads: string[] = [];
  const host = memoryHost(files);
  const workspace = new Workspace({
    ...host,
    readFile: (path) => (reads.push(path), host.readFile(path)),
    stamp: (path) => (path in files ? "1" : ""),
  });
  const edit = (next: string) => workspace.setBuffer(TextDocument.create(uri, "", 0, next));
  edit(text);
  return { workspace, reads, edit };
}

test.each([
  ["c:/my app", "file:///C:/my%20app", "file:///c%3A/my%20app"],
  ["c:/my app", "file:///c%3A/my%20app", "file:///c%3A/my%20app"],
  ["//server/share/app", "file://server/share/app", "file://server/share/app"],
])("a Windows project at %s, opened as %s", (root, opened, others) => {
  const uri = `${opened}/${CONFIG}`;
  const text = rule("@note.title=@note.titel");
  const { workspace } = open(root, uri, text);
  workspace.addFolder(others);
  expect(workspace.projects).toHaveLength(1);
  const { snapshot, file } = workspace.find(`${others}/${CONFIG}`)!;
  expect([...diagnostics([snapshot]).keys()]).toEqual([uri]);
  expect(definition(snapshot, { file, offset: text.indexOf("title") })).toMatchObject([
    { uri: `${others}/${SCHEMA_FILE}` },
  ]);
});

test("an edit of the config reads no file and parses no schema again", () => {
  const uri = `file:///app/${CONFIG}`;
  const { workspace, reads, edit } = open("/app", uri, rule("@note.title=a"));
  const first = workspace.find(uri)!.snapshot;
  reads.length = 0;
  edit(rule("@note.titel=b"));
  const second = workspace.find(uri)!.snapshot;
  expect([first.diagnostics.length, second.diagnostics.length]).toEqual([0, 1]);
  expect(reads).toEqual([]);
  expect(second.project.caches.schema.parseCount).toBe(1);
});

test.each([
  ["models: { | },", 4],
  ["models: { Note: { hidden: [|] } },", 5],
  ["models: { Note: { | } },", 0],
])("completion at %s needs no second analysis", (sections, count) => {
  const [uri, marked] = [`file:///app/${CONFIG}`, config(sections)];
  const { snapshot, file } = open("/app", uri, marked.replace("|", "")).workspace.find(uri)!;
  const analyse = vi.spyOn(snapshot.project, "analyse");
  expect(completion(snapshot, { file, offset: marked.indexOf("|") })).toHaveLength(count);
  expect(analyse).not.toHaveBeenCalled();
});
