import { describe, expect, it } from "vitest";
import { analyse, memoryHost, SchemaCache } from "../../src/index.js";
import { AUTH, CONFIG, SCHEMA } from "../policy/project.js";

const caches = { schema: new SchemaCache() };

function found(sections: string, files: Record<string, string> = {}, imports = "") {
  const host = memoryHost({
    "/app/prisma/schema.prisma": SCHEMA,
    [CONFIG]: `${imports}\nexport default { ${AUTH},\n${sections}\n};`,
    ...files,
  });
  const { diagnostics } = analyse("/app", host, caches).findings;
  return diagnostics.map(({ severity, code }) => `${severity} ${code}`);
}

const ambiguous = (above: string, rule = `"@user.role=ADMIN"`) =>
  `models: { User: { findOne: {\n${above}\nallow: ${rule} } } },`;
const IGNORE = "  // routes-ignore policy-ambiguous-user";
const INTERCEPTORS = "/app/src/modules/note/note.interceptors.ts";

describe("strict", () => {
  it("makes an error of a warning about access", () => {
    expect(found(ambiguous(""))).toEqual(["warning policy-ambiguous-user"]);
    expect(found(`strict: false, ${ambiguous("")}`)).toEqual(["warning policy-ambiguous-user"]);
    expect(found(`strict: true, ${ambiguous("")}`)).toEqual(["error policy-ambiguous-user"]);
  });

  it("leaves other warnings alone", () => {
    const files = { [INTERCEPTORS]: "export const beforeCreateOn = [];" };
    expect(found("strict: true", files)).toEqual(["warning unknown-interceptor"]);
  });

  it("takes only true or false", () => {
    expect(found(`strict: "yes"`)).toEqual(["error bad-value"]);
  });
});

describe("routes-ignore", () => {
  it.each([
    IGNORE,
    `${IGNORE}\r`,
    "//routes-ignore policy-ambiguous-user: admins are public",
    "// routes-ignore access-gap, policy-ambiguous-user",
    `${IGNORE}\r\n  // routes-ignore access-gap\r\n  // Admins are public.\r`,
  ])("silences a warning below %j, also under strict", (comment) => {
    expect(found(ambiguous(comment))).toEqual([]);
    expect(found(`strict: true, ${ambiguous(comment)}`)).toEqual([]);
  });

  it.each([
    "// routes-ignore",
    "// routes-ignore access-gap",
    "// routes-ignore policy-ambiguous",
    `${IGNORE}\n`,
    `${IGNORE}\ndisabled: false,`,
    "// not routes-ignore policy-ambiguous-user",
  ])("silences nothing below %j", (comment) => {
    expect(found(ambiguous(comment))).toEqual(["warning policy-ambiguous-user"]);
  });

  it.each([`\n"@user.role=ADMIN"`, "`\n@user.role=ADMIN\n`"])(
    "reaches from above the key into %j",
    (rule) => {
      expect(found(ambiguous("", rule))).toEqual(["warning policy-ambiguous-user"]);
      expect(found(ambiguous(IGNORE, rule))).toEqual([]);
    },
  );

  it("never silences an error", () => {
    const config = ambiguous("// routes-ignore policy-unknown-field", `"@user.nope=1"`);
    expect(found(config)).toEqual(["error policy-unknown-field"]);
  });

  it("works in a file that the config imports", () => {
    const run = (above: string) =>
      found(
        "models: { User: { findOne: { allow: rule } } }",
        { "/app/rules.ts": `${above}\nexport const rule = "@user.role=ADMIN";` },
        `import { rule } from "./rules.js";`,
      );
    expect(run("")).toEqual(["warning policy-ambiguous-user"]);
    expect(run(IGNORE)).toEqual([]);
  });

  it("works in interceptors, and on the first line for a warning about the file", () => {
    const text = "// routes-ignore unknown-interceptor\r\nexport const beforeCreateOn = [];";
    expect(found("", { [INTERCEPTORS]: text })).toEqual([]);
    const gone = "/app/src/modules/gone/gone.interceptors.ts";
    expect(found("", { [gone]: "" })).toEqual(["warning unknown-interceptor"]);
    expect(found("", { [gone]: text })).toEqual([]);
  });

  it("works in the schema", () => {
    const run = (above: string) =>
      found("", {
        "/app/prisma/schema.prisma": `${SCHEMA}\nmodel Tick {\n${above}\n  id DateTime @id @default(dbgenerated("now()")) @db.Timestamptz(6)\n}`,
      });
    expect(run("")).toEqual(["warning schema"]);
    expect(run("  // routes-ignore schema")).toEqual([]);
  });
});
