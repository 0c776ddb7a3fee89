// Measures the features of the language server in this process. Start it through run.ts.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { fileURLToPath, pathToFileURL } from "node:url";
import { parseSchema, toPosix } from "@create-routes/core";
import { completion, diagnostics, realDisk, Workspace } from "@create-routes/lsp";
import ts from "typescript";
import { TextDocument } from "vscode-languageserver-textdocument";
import { typescriptService } from "./typescript-service.js";
import { config, positions, schema } from "./workload.js";

const EDITS = 1000;

// Inside the checkout, so that TypeScript finds the types of create-routes/config.
const root = toPosix(fileURLToPath(new URL("../../.cache/bench-editor", import.meta.url)));
const file = `${root}/routes.config.ts`;
const uri = pathToFileURL(file).href;
const { models } = parseSchema([{ path: "schema.prisma", text: schema() }]).model!;
const text = config(models);
mkdirSync(root, { recursive: true });
writeFileSync(`${root}/schema.prisma`, schema());

const workspace = new Workspace(realDisk);
const document = TextDocument.create(uri, "typescript", 0, text);
const snapshot = () => workspace.find(uri)!.snapshot;
const places = positions(text, 20);
const digits = [...text.matchAll(/(?<=FROM part)\d/g)].map(({ index }) => index);

/** Changes one digit in some endpoint's SQL, and gives its offset. */
function edit() {
  const offset = digits[(document.version * 37) % digits.length]!;
  const range = { start: document.positionAt(offset), end: document.positionAt(offset + 1) };
  const digit = String((Number(document.getText()[offset]) + 1) % 10);
  workspace.setBuffer(
    TextDocument.update(document, [{ range, text: digit }], document.version + 1),
  );
  return offset;
}

/** CPU time in milliseconds, which other programs on the machine disturb less than the clock. */
function cpu(work: () => unknown) {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

function percentile(samples: number[], share: number) {
  return samples.toSorted((a, b) => a - b)[Math.ceil(samples.length * share) - 1]!;
}

function report(name: string, ours: number, peer: number) {
  console.log(
    `${name}: ${ours.toFixed(1)} ms against ${peer.toFixed(1)} ms, ratio ${(ours / peer).toFixed(2)}`,
  );
}

function editToDiagnostics() {
  const ours: number[] = [];
  const bare: number[] = [];
  for (let round = 0; round < 150; round++) {
    ours.push(cpu(() => (edit(), diagnostics([snapshot()]))));
    bare.push(cpu(() => ts.createSourceFile(file, document.getText(), ts.ScriptTarget.Latest)));
  }
  const median = (samples: number[]) => percentile(samples.slice(50), 0.5);
  report("edit to diagnostics, against a bare parse (median)", median(ours), median(bare));
}

function memory() {
  const heaps: string[] = [];
  for (let count = 0; count <= EDITS; count++) {
    edit();
    completion(snapshot(), { file, offset: places[count % places.length]! });
    if (count % (EDITS / 4) !== 0) continue;
    globalThis.gc!();
    heaps.push((process.memoryUsage().heapUsed / 2 ** 20).toFixed(1));
  }
  console.log(`heap at each quarter of ${EDITS} edits: ${heaps.join(", ")} MB`);
  console.log(`schema parses: ${snapshot().project.caches.schema.parseCount}`);
}

function completions() {
  const peer = typescriptService(file, document.getText());
  const [error] = peer.errors();
  if (error) throw new Error(ts.flattenDiagnosticMessageText(error.messageText, "\n"));
  const both = (offset: number) => [
    cpu(() => {
      if (completion(snapshot(), { file, offset }).length === 0)
        throw new Error(`Nothing at ${offset}.`);
    }),
    cpu(() => peer.complete(offset)),
  ];
  const afterEdit: number[][] = [];
  const atRest: number[][] = [];
  for (const offset of places) {
    const changed = edit();
    peer.edit(document.getText(), changed);
    afterEdit.push(both(offset));
  }
  for (const offset of places) atRest.push(both(offset));
  for (const [name, pairs] of Object.entries({
    "after an edit": afterEdit,
    "without an edit": atRest,
  })) {
    const [ours, theirs] = [0, 1].map((side) =>
      percentile(
        pairs.map((pair) => pair[side]!),
        0.95,
      ),
    );
    report(`completion ${name}, against TypeScript (p95)`, ours!, theirs!);
  }
}

try {
  workspace.setBuffer(document);
  const [mistake] = snapshot().diagnostics;
  if (mistake) throw new Error(`${mistake.message} At: ${snapshot().textOf(mistake.span)}`);
  console.log(`Node ${process.version}, ${cpus()[0]?.model}`);
  console.log(
    `${models.length} models, ${digits.length} endpoints, ${Math.round(text.length / 1000)} kB of config`,
  );
  const parts = { diagnostics: editToDiagnostics, memory, completion: completions };
  const chosen = process.argv.slice(2);
  for (const [name, part] of Object.entries(parts))
    if (chosen.length === 0 || chosen.includes(name)) part();
} finally {
  rmSync(root, { recursive: true, force: true });
}
