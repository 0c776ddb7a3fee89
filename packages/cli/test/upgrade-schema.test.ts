import wasm from "@prisma/prisma-schema-wasm";
import { expect, test } from "vitest";
import { upgradeSchema } from "../src/scaffold/upgrade-schema.js";

function upgrade(text: string, path = "prisma/schema.prisma") {
  const { files, changes } = upgradeSchema([{ path, text }]);
  wasm.validate(JSON.stringify({ prismaSchema: [[path, files[0]!.text]], noColor: true }));
  expect(upgradeSchema(files)).toEqual({ files, changes: [] });
  return { text: files[0]!.text, changes };
}

test("a Prisma 5 schema becomes one that Prisma 7 accepts, and keeps its comments", () => {
  const { text, changes } = upgrade(`// Ours
generator js {
  provider = "prisma-client-js"
  binaryTargets = ["native"]
  previewFeatures = [
    "metrics", // "relationJoins"
    "views",
  ]
}
generator diagram {
  provider = "prisma-erd-generator"
}
datasource db {
  provider = "postgresql"
  url = env("URL") // pooled
  directUrl = "postgresql://localhost/a}"
  relationMode = "prisma"
}
view Total {
  id Int @id @map("@id")
  url String
}
`);
  expect(text).toBe(`// Ours
generator js {
  provider        = "prisma-client"
  output          = "../src/generated/prisma"
  previewFeatures = ["views"]
}
// generator diagram {
//   provider = "prisma-erd-generator"
// }
datasource db {
  provider = "postgresql"
  relationMode = "prisma"
}
view Total {
  id Int @unique @map("@id")
  url String
}
`);
  for (const word of ["metrics", "binaryTargets", "diagram", "url, directUrl", "Total"]) {
    expect(changes.join("\n")).toContain(word);
  }
});

test("a missing generator is added, with an output that starts from its file", () => {
  const { text } = upgrade(
    `datasource db {\n  provider = "mysql"\n}\n`,
    "prisma/schema/a/x.prisma",
  );
  expect(text).toContain('output   = "../../../src/generated/prisma"');
});
