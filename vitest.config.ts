import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { LongFilesFirst } from "./test/harness/sequencer.js";
import { isThorough } from "./test/harness/thorough.js";

const ONLY_ON_SERVERS = "test/**/*.servers.test.ts";
/** It replaces `node:fs`, so it cannot share modules with other files. */
const WITH_MOCKS = "packages/cli/test/writer.test.ts";

/** These run on each database server too, when TEST_POSTGRESQL_URL or TEST_MYSQL_URL names one. */
const ON_SERVERS = [
  ONLY_ON_SERVERS,
  "test/**/*.databases.test.ts",
  "test/models/{operations,queries}.test.ts",
  "test/access/*.test.ts",
  "test/policy/enforced.test.ts",
  "test/endpoints/http.test.ts",
];

/** Their subject is the same on each database, so only a thorough run repeats them on servers. */
const SAME_ON_SERVERS = [
  "test/access/{gaps,guard-properties,guards,resources,tenants}.test.ts",
  "test/policy/services.databases.test.ts",
  "test/released/upgrade.databases.test.ts",
];

const hasService = (name: string) => Boolean(process.env[`TEST_${name.toUpperCase()}_URL`]);
if (process.env.REQUIRE_SERVICES && !["postgresql", "mysql", "redis"].every(hasService)) {
  throw new Error("REQUIRE_SERVICES is set, but a server is missing. Run `npm run test:all`.");
}

function project(database: string, include: string[], exclude: string[] = []) {
  return {
    test: {
      name: database,
      env: { TEST_DATABASE: database },
      include,
      exclude: ["**/node_modules/**", "**/fixtures/**", ...exclude],
      // Loading core and the compiler anew for each file would take a minute in all.
      isolate: false,
      setupFiles: "test/harness/setup.ts",
      // Tests start compilers and servers, on machines that may be busy.
      testTimeout: 300_000,
      hookTimeout: 300_000,
    },
  };
}

export default defineConfig({
  test: {
    globalSetup: "test/harness/global-setup.ts",
    // The default leaves a core idle, which on a small machine is half of it.
    maxWorkers: Math.min(availableParallelism() + 1, 8),
    sequence: { sequencer: LongFilesFirst },
    projects: [
      project(
        "sqlite",
        ["packages/*/test/**/*.test.ts", "test/**/*.test.ts"],
        [ONLY_ON_SERVERS, WITH_MOCKS],
      ),
      { test: { name: "mocked", include: [WITH_MOCKS] } },
      ...["postgresql", "mysql"]
        .filter(hasService)
        .map((name) => project(name, ON_SERVERS, isThorough ? [] : SAME_ON_SERVERS)),
    ],
  },
});
