import { readdirSync, readFileSync } from "node:fs";
import { templatePath } from "../assets.js";

/** What an earlier release wrote into projects. Each has a folder in `templates/releases`. */
export interface Release {
  version: string;
  /** Holds `app`, its starter's layers, and `init`, its database module for each database. */
  folder: string;
  /** The ranges that it gave packages. */
  packages: Partial<Record<string, string>>;
  /** The starter's. */
  scripts: Partial<Record<string, string>>;
  /** What whoever leaves it must know, each for some of Prisma's providers. */
  notes: { providers: string[]; text: string }[];
}

/** The newest first. */
export function earlierReleases(): Release[] {
  return readdirSync(templatePath("releases"))
    .sort((a, b) => compareVersions(b, a))
    .map((version) => {
      const folder = templatePath(`releases/${version}`);
      const facts = JSON.parse(readFileSync(`${folder}/release.json`, "utf8")) as Release;
      return { ...facts, version, folder };
    });
}

/** For versions that are numbers with dots between them. */
export function compareVersions(a: string, b: string): number {
  return a.localeCompare(b, "en", { numeric: true });
}
