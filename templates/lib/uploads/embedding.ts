import type { Request, Response } from "express";

/**
 * Lets the pages in CORS_ORIGINS show a file, which helmet's policy would block. An `<img>` sends
 * no `Origin` and may send no `Referer`, so a file that anyone can fetch is open to every page.
 */
export function allowEmbedding(req: Request, res: Response): void {
  const origins = process.env.CORS_ORIGINS;
  if (!origins) return;
  const page = req.headers.origin ?? req.headers.referer ?? "";
  const isListed =
    URL.canParse(page) && origins.split(",").some((it) => it.trim() === new URL(page).origin);
  const isAnonymous = !(req as { user?: unknown }).user;
  res.set("Cross-Origin-Resource-Policy", isListed || isAnonymous ? "cross-origin" : "same-site");
}
