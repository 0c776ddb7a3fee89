import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["packages/*/test/**/*.test.ts", "test/**/*.test.ts"],
    exclude: ["**/node_modules/**", "**/fixtures/**"],
    globalSetup: "test/harness/global-setup.ts",
    setupFiles: "test/harness/setup.ts",
    // Tests start compilers and servers, on machines that may be busy.
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
