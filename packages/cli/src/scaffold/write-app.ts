import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { templatePath } from "../assets.js";
import { generate } from "../commands/generate.js";
import { missingPackages } from "../disk/packages.js";
import type { PackageName } from "../versions.js";
import { envFiles } from "./env-files.js";
import { firstConfig } from "./first-config.js";
import type { Files } from "./layers.js";
import { readLayers } from "./layers.js";
import { packageJson } from "./package-json.js";
import type { Choices } from "./questions.js";
import { vendorGenerator } from "./vendor.js";

/** What was decided for the user, under a heading. */
export interface Note {
  title: string;
  lines: string[];
}

/** Writes the whole app, generated source included. It needs no network. */
export async function writeApp(choices: Choices): Promise<Note[]> {
  const { root, name, database } = choices;
  const { files, notes } = appFiles(choices);
  for (const [path, text] of files) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text, { mode: path === ".env" ? 0o600 : undefined });
  }

  const generator = await vendorGenerator(root);
  const hasAdminScript = files.has("src/make-admin.ts");
  const writeManifest = (packages: PackageName[]): void =>
    writeFileSync(
      join(root, "package.json"),
      packageJson({ name, database, generator, packages, hasAdminScript }),
    );
  // The generator reads package.json, and then tells what is missing from it.
  writeManifest([]);
  const { packages } = await generate(root);
  writeManifest(missingPackages(root, packages) as PackageName[]);
  return notes;
}

function appFiles({ name, database, schema, login }: Choices): { files: Files; notes: Note[] } {
  const layers = ["base", database, ...(schema ? [] : [login ? "example-login" : "example"])];
  const files = readLayers(templatePath("app"), layers);
  const replace = (path: string, from: string, to: string): void =>
    void files.set(path, (files.get(path) ?? "").replace(from, to));

  const { example, env } = envFiles(files.get(".env.example") ?? "", name, database);
  files.set(".env.example", example).set(".env", env);

  if (login?.adminScript) files.set("src/make-admin.ts", login.adminScript);

  if (!schema) {
    replace("prisma/schema.prisma", 'provider = "sqlite"', `provider = "${database}"`);
    return { files, notes: [] };
  }
  for (const { path, text } of schema.files) files.set(path, text);
  replace("prisma.config.ts", "prisma/schema.prisma", schema.location);
  const hasOldDates = database === "sqlite" && schema.predatesPrisma7;
  if (hasOldDates) replace("src/db.ts", '"iso8601"', '"unixepoch-ms"');
  const dates = [
    "Dates are stored as Prisma 5 and 6 store them, so that your database file keeps working.",
  ];
  const config = firstConfig(schema.model, login);
  files.set("routes.config.ts", config.text);
  const notes = [
    { title: `Changes to the copy of your schema in ${schema.location}:`, lines: schema.changes },
    { title: "In src/db.ts:", lines: hasOldDates ? dates : [] },
    { title: "Hidden in routes.config.ts, since they look like secrets:", lines: config.hidden },
    {
      title: "Given another path in routes.config.ts, since theirs is taken:",
      lines: config.moved,
    },
    { title: "Login is set up in routes.config.ts:", lines: login?.lines ?? [] },
  ];
  return { files, notes };
}
