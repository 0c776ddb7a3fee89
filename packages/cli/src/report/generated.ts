import { allRoutes } from "@create-routes/core";
import type { Generated } from "../commands/generate.js";
import { installCommands, majorVersion, missingPackages } from "../disk/packages.js";
import { allChanges } from "../disk/plan.js";
import { count } from "./count.js";
import { formatNotice } from "./failure.js";

const OLDEST_MAJORS = { express: 5, zod: 4 };

export const OPEN_API_WARNING = formatNotice(
  "warning",
  "The config has no `auth` section, so anyone who can reach the server may call its routes.",
  "Add `auth` to routes.config.ts before the API holds data that matters.",
);

/** What a run did to the disk. */
export function describeRun({ table, plan }: Generated): string {
  const routes = count(allRoutes(table).length, "route");
  if (allChanges(plan).length === 0) return `${plan.output} is up to date (${routes}).`;
  const parts = [
    `${count(plan.writes.length, "file")} written`,
    ...(plan.removals.length > 0 ? [`${plan.removals.length} removed`] : []),
    ...(plan.stubs.length > 0 ? [`${count(plan.stubs.length, "stub")} created`] : []),
  ];
  return [
    `Generated ${routes} in ${plan.output}: ${parts.join(", ")}.`,
    ...plan.formerOutputs.map(
      (folder) => `The output was in ${folder}. Point your own imports of it at ${plan.output}.`,
    ),
  ].join("\n");
}

/** What to type to add packages. */
export function installLine(root: string, names: readonly string[]): string {
  const quoted = (word: string): string => (/[\^~<> |*]/.test(word) ? `"${word}"` : word);
  return installCommands(root, names)
    .map((command) => command.map(quoted).join(" "))
    .join(" && ");
}

export function oldPackageWarnings(root: string, needed: readonly string[]): string[] {
  return Object.entries(OLDEST_MAJORS).flatMap(([name, oldest]) => {
    const major = needed.includes(name) ? majorVersion(root, name) : undefined;
    if (major === undefined || major >= oldest) return [];
    const message = `The generated source needs ${name} ${oldest}, but this project has ${name} ${major}.`;
    const types = name === "express" ? ["@types/express"] : [];
    return formatNotice("warning", message, `Upgrade with: ${installLine(root, [name, ...types])}`);
  });
}

/** Warnings about packages that the output needs, and that the app lacks or has too old. */
export function packageWarnings(root: string, needed: readonly string[]): string[] {
  const warnings = oldPackageWarnings(root, needed);
  const missing = missingPackages(root, needed);
  if (missing.length === 0) return warnings;
  const message = `The generated source needs packages that package.json lacks: ${missing.join(", ")}.`;
  const hint = `Run \`routes gen --install\`, or: ${installLine(root, missing)}`;
  return [...warnings, formatNotice("warning", message, hint)];
}
