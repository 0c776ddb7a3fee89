import type { Response } from "express";

const FOR_SHARED_CACHES = /^(public|private|s-maxage)\b/i;

/** Keeps an answer that depends on the caller out of shared caches, and from the next user. */
export function keepPrivate(res: Response): void {
  // Earlier middleware may have set a policy for the whole app.
  const earlier =
    res
      .getHeader("Cache-Control")
      ?.toString()
      .split(/\s*,\s*/) ?? [];
  const kept = earlier.filter((directive) => !FOR_SHARED_CACHES.test(directive));
  res.setHeader("Cache-Control", ["private", ...kept].join(", "));
  res.vary("Authorization, Cookie");
}
