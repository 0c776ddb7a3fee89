import type { Provider } from "@create-routes/core";
import { allRoutes } from "@create-routes/core";
import type { Generated } from "../commands/generate.js";
import { installCommands, majorVersion, missingPackages } from "../disk/packages.js";
import { isPrismaTooNew, PRISMA_PACKAGES } from "../disk/packages.js";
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
export function installLine(root: string, names: readonly string[], provider: Provider): string {
  const quoted = (word: string): string => (/[\^~<> |*]/.test(word) ? `"${word}"` : word);
  return installCommands(root, names, provider)
    .map((command) => command.map(quoted).join(" "))
    .join(" && ");
}

export function versionWarnings(
  root: string,
  needed: readonly string[],
  provider: Provider,
): string[] {
  const old = Object.entries(OLDEST_MAJORS).flatMap(([name, oldest]) => {
    const major = needed.includes(name) ? majorVersion(root, name) : undefined;
    if (major === undefined || major >= oldest) return [];
    const message = `The generated source needs ${name} ${oldest}, but this project has ${name} ${major}.`;
    const types = name === "express" ? ["@types/express"] : [];
    return formatNotice(
      "warning",
      message,
      `Upgrade with: ${installLine(root, [name, ...types], provider)}`,
    );
  });
  if (!isPrismaTooNew(root, provider)) return old;
  const message = "This schema is for MongoDB, for which Prisma 7 has no client.";
  const hint = `Go back to Prisma 6 with: ${installLine(root, PRISMA_PACKAGES, provider)}`;
  return [...old, formatNotice("warning", message, hint)];
}

/** Warnings about packages that the output needs, and that the app lacks or has in a wrong version. */
export function packageWarnings(root: string, { packages: needed, table }: Generated): string[] {
  const { provider } = table.schema;
  const warnings = versionWarnings(root, needed, provider);
  const missing = missingPackages(root, needed);
  if (missing.length === 0) return warnings;
  const message = `The generated source needs packages that package.json lacks: ${missing.join(", ")}.`;
  const hint = `Run \`routes gen --install\`, or: ${installLine(root, missing, provider)}`;
  return [...warnings, formatNotice("warning", message, hint)];
}
