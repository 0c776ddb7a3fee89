import { expect } from "vitest";
import { analyse, ConfigCache, memoryHost, SchemaCache } from "../../src/index.js";
import { MODELS } from "./models.js";

const SCHEMA = `
generator client {
  provider = "prisma-client"
  output   = "../src/generated/prisma"
}

datasource db {
  provider = "postgresql"
}
${MODELS}`;

const caches = { schema: new SchemaCache(), config: new ConfigCache() };

export const OWNER = `"@page.ownerId=@req_user.id"`;

export interface Setup {
  /** The entries of `models` and of `resources`. */
  models?: string;
  resources?: string;
  /** Further sections, and statements above the config. */
  top?: string;
  before?: string;
  /** The interceptors of Page. */
  code?: string;
  files?: Record<string, string>;
  auth?: false;
}

export function diagnose(setup: Setup) {
  const { models = "", resources = "", top = "", before = "", code = "", auth } = setup;
  const files: Record<string, string> = {
    "/app/prisma/schema.prisma": SCHEMA,
    "/app/src/modules/page/page.interceptors.ts": code,
    "/app/routes.config.ts": `import { z } from "zod";
      import { audit, check, checkAll } from "some-package";
      ${before}
      export default {
        ${auth === false ? "" : "auth: {},"} ${top}
        models: { ${models} },
        resources: { ${resources} },
      };`,
    ...setup.files,
  };
  return analyse("/app", memoryHost(files), caches).findings.diagnostics.map((found) => {
    const { file, start, end } = found.span;
    return { ...found, at: `${found.code} ${files[file]!.slice(start, end)}` };
  });
}

/** Asserts the one finding, as its code and the characters that it marks. */
export function warns(setup: Setup, at: string, message = /./) {
  const found = diagnose(setup);
  expect(found.map((it) => it.at)).toEqual([at]);
  expect(found[0]).toMatchObject({ severity: "warning", message: expect.stringMatching(message) });
}

export function isQuiet(setup: Setup) {
  expect(diagnose(setup).map(({ message }) => message)).toEqual([]);
}
