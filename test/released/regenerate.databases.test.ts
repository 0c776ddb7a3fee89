import { exportedNames } from "@create-routes/core";
import { beforeAll, describe, expect, test } from "vitest";
import { type Run, succeeded } from "../harness/index.js";
import { expectRecordedAnswers } from "./replay.js";
import { type ReleasedApp, releasedApp, STORED_APPS } from "./stored-app.js";

/** The generated modules that an app's own code may import. */
const PUBLIC =
  /^(index|auth\/caller|custom\/handlers|endpoints\/context|lib\/(password|http-error|uploads\/storage)|.*\.(policy|validation|types))\.ts$/;

function publicNames(app: ReleasedApp) {
  const modules = app.list("src/generated").filter((path) => PUBLIC.test(path));
  return modules.flatMap((path) =>
    exportedNames(app.read(`src/generated/${path}`)).map(({ name }) => `${path}: ${name}`),
  );
}

function ownFiles(app: ReleasedApp) {
  const paths = app.list("src").filter((path) => !path.startsWith("generated/"));
  return Object.fromEntries(paths.map((path) => [path, app.read(`src/${path}`)]));
}

describe.each(STORED_APPS)("release %s, %s app, after `routes gen`", (release, name) => {
  let app: ReleasedApp;
  let before: { names: string[]; files: object };
  let run: Run;

  beforeAll(async () => {
    app = releasedApp(release, name);
    before = { names: publicNames(app), files: ownFiles(app) };
    await app.generateClient();
    run = succeeded(await app.routes("gen"));
  });

  test("keeps its own files, and needs no further package", () => {
    expect(ownFiles(app)).toMatchObject(before.files);
    expect(run.output).not.toContain("package.json lacks");
  });

  test("still exports all that its code may import", () => {
    const names = publicNames(app);
    expect(before.names).toContain("index.ts: routes");
    expect(before.names.filter((entry) => !names.includes(entry))).toEqual([]);
  });

  test("compiles", () => app.typecheck());

  test("answers as before", () => expectRecordedAnswers(app));
});
