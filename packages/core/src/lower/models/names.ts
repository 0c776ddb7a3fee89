import type { Model } from "../../schema/data-model.js";
import { freeName, words } from "../../source/words.js";
import pluralize from "pluralize";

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
