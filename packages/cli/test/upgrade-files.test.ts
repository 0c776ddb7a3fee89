import { expect, test } from "vitest";
import { planFiles } from "../src/upgrade/file-plan.js";

type Texts = Record<string, string>;
const files = (texts: Texts) => new Map(Object.entries(texts));

function plan(current: Texts, former: Record<string, Texts>, own: Texts, from: string) {
  const releases = Object.entries(former).map(([version, texts]) => ({
    version,
    files: files(texts),
  }));
  const given = { isStarter: true, current: files(current), former: releases };
  const { writes, kept } = planFiles(given, files(own), from);
  return { writes: Object.fromEntries(writes), kept };
}

test("a file is replaced whichever release wrote it", () => {
  const former = { "0.2.0": { a: "two", b: "two" }, "0.1.0": { a: "one", b: "one" } };
  const { writes } = plan({ a: "three", b: "three" }, former, { a: "one", b: "two" }, "0.2.0");
  expect(writes).toEqual({ a: "three", b: "three" });
});

test("a file is added only if the project's release did not have it", () => {
  const former = { "0.2.0": { added: "two" }, "0.1.0": {} };
  expect(plan({ added: "three" }, former, {}, "0.1.0").writes).toEqual({ added: "three" });
  expect(plan({ added: "three" }, former, {}, "0.2.0").writes).toEqual({});
});

test("an edited file is compared with the release that it came from", () => {
  const former = { "0.2.0": { a: "first\nsecond" }, "0.1.0": { a: "first" } };
  const before = (own: string) =>
    plan({ a: "first\nsecond\nthird" }, former, { a: own }, "0.2.0").kept[0]?.change?.before;
  expect(before("ours\nfirst")).toBe("first");
  expect(before("ours\nfirst\nsecond")).toBe("first\nsecond");
  expect(before("ours\nfirst\nsecond\nthird")).toBeUndefined();
});

test("a file stays when the new one needs what an edited file lacks", () => {
  const server = 'import { env } from "./env.js";\nlisten(env.PORT';
  const old = { "server.ts": `${server});`, "env.ts": "export const env = { PORT };" };
  const current = {
    "server.ts": `${server}, env.BACKLOG);`,
    "env.ts": "export const env = { PORT, BACKLOG };",
  };
  const own = { ...old, "env.ts": "export const env = { PORT, OURS };" };
  const { writes, kept } = plan(current, { "0.1.0": old }, own, "0.1.0");
  expect(writes).toEqual({});
  expect(kept[1]?.reason).toBe("the new one needs `BACKLOG` from env.ts");
  expect(plan(current, { "0.1.0": old }, old, "0.1.0").writes).toEqual(current);
});

test("a file stays while the user's code takes an export that the new one lacks", () => {
  const old = { "src/log.ts": "export const log = 1;\nexport const level = 2;" };
  const own = { ...old, "src/jobs/mail.ts": 'import { level } from "@/log";' };
  const { writes, kept } = plan(
    { "src/log.ts": "export const log = 1;" },
    { "0.1.0": old },
    own,
    "0.1.0",
  );
  expect(writes).toEqual({});
  expect(kept[0]?.reason).toBe("src/jobs/mail.ts uses its `level`, which the new one lacks");
});
