import pluralize from "pluralize";
import { freeName, kebabCase, words } from "../routes/words.js";
import type { Model } from "../schema/data-model.js";

/** Folders of the output and of the user's modules that other features own, or Windows forbids. */
const RESERVED_FOLDERS =
  /^(lib|prisma|config|auth|uploads|docs|custom|endpoints|node-modules|con|prn|aux|nul|com\d|lpt\d)$/;

/** `UserProfile` is served at `user-profiles`. */
export function defaultPath(model: Model): string {
  const parts = words(model.name);
  return [...parts.slice(0, -1), pluralize(parts.at(-1) ?? "")].join("-");
}

export function singular(text: string): string {
  return pluralize.singular(text);
}

/** The first of `wanted`, `wanted-2`, … that is not taken. It is then taken. */
export function claim(wanted: string, taken: Set<string>): string {
  const name = freeName(wanted, (other) => taken.has(other), "-");
  taken.add(name);
  return name;
}

/** A folder for each model, which depends on nothing but the schema's names. */
export function folderNames(models: readonly Model[]): Map<Model, string> {
  const taken = new Set<string>();
  const byName = [...models].sort((a, b) => (a.name < b.name ? -1 : 1));
  return new Map(
    byName.map((model) => {
      const name = kebabCase(model.name);
      return [model, claim(RESERVED_FOLDERS.test(name) ? `${name}-model` : name, taken)];
    }),
  );
}
