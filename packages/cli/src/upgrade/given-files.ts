import { existsSync } from "node:fs";
import type { DataModel, Layout } from "@create-routes/core";
import { folderOf, relativePath } from "@create-routes/core";
import { templatePath } from "../assets.js";
import { diskHost } from "../disk/disk-host.js";
import { withLineFeeds } from "../disk/manifest.js";
import { newClient } from "../init/db-module.js";
import { importPath } from "../init/sources.js";
import { isDatabase } from "../scaffold/databases.js";
import type { Files } from "../scaffold/layers.js";
import { readLayers } from "../scaffold/layers.js";
import { resembles } from "./likeness.js";
import type { Release } from "./releases.js";

/** The files that create-routes gives a project to own: as they are now, and as they were. */
export interface GivenFiles {
  isStarter: boolean;
  current: Files;
  /** The newest first. */
  former: { version: string; files: Files }[];
}

/** The parts that the scaffolder fills in for each app. A value of the user's there is no edit. */
const STARTER_BLANKS: [path: string, blank: RegExp][] = [
  ["src/db.ts", /timestampFormat: "[\w-]+"/],
  ["prisma.config.ts", /schema: "[^"\n]*"/],
  [".env.example", /^DATABASE_URL=.*(\nTEST_DATABASE_URL=.*)?/m],
];

/** Likewise for the module that `routes init` writes. */
const CLIENT_BLANKS = [/^(import "dotenv\/config";\n)?/, /\{ PrismaClient \} from "[^"\n]*"/];

export function givenFiles(layout: Layout, schema: DataModel, releases: Release[]): GivenFiles {
  const starter = (folder: string): Files => starterFiles(folder, layout, schema);
  const current = starter(templatePath("app"));
  const former = releases.map(({ version, folder }) => ({
    version,
    files: starter(`${folder}/app`),
  }));
  const isStarter = [current, ...former.map(({ files }) => files)].some((files) =>
    isMadeFrom(files, layout),
  );
  return isStarter ? { isStarter, current, former } : initFiles(layout, schema, releases);
}

/** Undefined for a file that is not there. */
export function ownText(root: string, path: string): string | undefined {
  const text = diskHost.readFile(`${root}/${path}`);
  return text === undefined ? undefined : withLineFeeds(text);
}

/** Any project may have a src/app.ts, and `routes init` wrote two such files, so it takes more. */
function isMadeFrom(starter: Files, { root }: Layout): boolean {
  const kin = [...starter].filter(
    ([path, text]) =>
      /^(src|test)\/(?!db\.|sqlite\.)/.test(path) && resembles(ownText(root, path) ?? "", text),
  );
  return kin.length >= 2;
}

function starterFiles(folder: string, layout: Layout, { provider }: DataModel): Files {
  const files = readLayers(folder, ["base", ...(isDatabase(provider) ? [provider] : [])]);
  for (const [path, text] of files) {
    const blanks = STARTER_BLANKS.filter(([name]) => name === path).map(([, blank]) => blank);
    files.set(path, fill(withOutput(path, text, layout), blanks, ownText(layout.root, path)));
  }
  return files;
}

function initFiles(layout: Layout, schema: DataModel, releases: Release[]): GivenFiles {
  const { root, db } = layout;
  const path = relativePath(root, `${db}.ts`);
  const own = ownText(root, path) ?? "";
  const database = schema.provider === "cockroachdb" ? "postgresql" : schema.provider;
  const adapter = ["sqlite-adapter", "sqlite"]
    .map((name) => `${folderOf(db)}/${name}`)
    .find((module) => existsSync(`${module}.ts`));
  const adapterPath = relativePath(root, `${adapter}.ts`);

  const former = releases.map(({ version, folder }) => {
    const files: Files = new Map();
    const template = ownText(folder, `init/${database}.ts`);
    const module = template?.replace("./sqlite.js", importPath(db, adapter ?? db, layout));
    const text = module && fill(withOutput(path, module, layout), CLIENT_BLANKS, own);
    if (text && resembles(own, text)) files.set(path, text);
    const sqlite = ownText(folder, "app/sqlite/src/sqlite.ts");
    if (sqlite && adapter && resembles(ownText(root, adapterPath) ?? "", sqlite)) {
      files.set(adapterPath, sqlite);
    }
    return { version, files };
  });
  const current: Files = new Map();
  if (former.some(({ files }) => files.has(path))) {
    const text = newClient(db, layout, schema).files[`${db}.ts`] ?? own;
    current.set(path, fill(text, CLIENT_BLANKS, own));
  }
  return { isStarter: false, current, former };
}

/** Points a template's imports of generated code at the project's output folder. */
function withOutput(path: string, template: string, layout: Layout): string {
  const imports = /(?<=")\.[./]*(?:src\/)?generated\/(?!prisma\/)([\w/.-]+)\.js(?=")/g;
  return template.replace(imports, (_, module: string) =>
    importPath(`${layout.root}/${path}`, `${layout.output}/${module}`, layout),
  );
}

function fill(template: string, blanks: readonly RegExp[], own = ""): string {
  return blanks.reduce(
    (text, blank) => text.replace(blank, (usual) => blank.exec(own)?.[0] ?? usual),
    template,
  );
}
