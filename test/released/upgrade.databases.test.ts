import { beforeAll, describe, expect, test } from "vitest";
import { succeeded } from "../harness/index.js";
import { expectRecordedAnswers } from "./replay.js";
import { type ReleasedApp, releasedApp, STORED_APPS } from "./stored-app.js";

describe.each(STORED_APPS)("release %s, %s app, after `routes upgrade`", (release, name) => {
  let app: ReleasedApp;
  let output: string;

  beforeAll(async () => {
    app = releasedApp(release, name);
    await app.generateClient();
    output = succeeded(await app.routes("upgrade")).output;
  });

  test("takes its adapter from generated code, and lacks no package", () => {
    expect(app.read("src/db.ts")).toContain(`./generated/lib/database/${app.database}`);
    expect(["src/sqlite.ts", "src/http.ts"].filter((path) => app.exists(path))).toEqual([]);
    expect(output).not.toContain("package.json lacks");
  });

  test("compiles", () => app.typecheck());

  test("answers as before", () => expectRecordedAnswers(app));
});
