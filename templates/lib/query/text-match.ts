import type { QuerySettings } from "../model.js";

/** Whether Prisma takes `mode`. The other databases ignore case in a pattern by themselves. */
export function hasMode({ provider }: QuerySettings): boolean {
  return provider === "postgresql" || provider === "cockroachdb" || provider === "mongodb";
}

/** Prisma puts the text into a LIKE pattern as it is. SQLite has no escape without a clause. */
export function escapeLike(text: string, { provider }: QuerySettings): string {
  if (provider === "sqlite" || provider === "mongodb") return text;
  if (provider === "sqlserver") return text.replace(/[%_[]/g, "[$&]");
  return text.replace(/[%_\\]/g, "\\$&");
}

/** Whether a pattern would match any text at all. */
export function isBlankPattern(text: string, { provider }: QuerySettings): boolean {
  return provider === "sqlite" ? /^[%_]*$/.test(text) : text === "";
}
