import type { Entries } from "../config/expect.js";
import type { BaseContext, Context } from "../routes/context.js";
import type { OptionLayer, Place } from "../routes/options.js";

export const HTTP_OPTIONS = [] as const;

export type HttpSettings = Record<string, never>;
export type HttpOptions = Record<string, never>;

export function readHttpSettings(
  top: Entries<"limits" | "rateLimit" | "uploads" | "docs">,
  { expect }: BaseContext,
): HttpSettings {
  for (const entry of [top.limits, top.rateLimit, top.uploads, top.docs]) {
    if (entry) expect.entries(entry.value, [], entry.key);
  }
  return {};
}

export function resolveHttpOptions(
  _layers: readonly OptionLayer[],
  _place: Place,
  _context: Context,
): HttpOptions {
  return {};
}
