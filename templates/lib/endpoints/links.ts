import type { Request } from "express";
import { mountPathOf } from "../http/mount-path.js";
import { toText } from "./check-value.js";
import type { Links } from "./result.js";

function spell(value: unknown): string {
  return Array.isArray(value) ? value.map(spell).join(";") : toText(value);
}

/** A tag that fills a path. It gives undefined when a value is missing. */
export function link(texts: TemplateStringsArray, ...values: unknown[]): string | undefined {
  const steps = values.map((value) => (value === undefined || value === null ? "" : spell(value)));
  if (steps.some((step) => /^\.{0,2}$/.test(step))) return undefined;
  // Through a buffer, because half of a surrogate pair cannot be encoded.
  const encoded = steps.map((step) => encodeURIComponent(Buffer.from(step).toString()));
  return String.raw({ raw: texts }, ...encoded);
}

/** Puts the mount path in front of each link. */
export function mounted(req: Request, links: Links): Links {
  const start = mountPathOf(req);
  if (!start) return links;
  return Object.fromEntries(
    Object.entries(links).map(([name, path]) => [name, path && start + path]),
  );
}

interface Paging {
  /** The names by which the page may be sent, in lower case. */
  names: readonly [string, ...string[]];
  page: unknown;
  limit: unknown;
}

/** The request's own URL on the pages before and after. A page that is not full is the last. */
export function pageLinks(req: Request, result: unknown, { names, page, limit }: Paging): Links {
  const current = Number(page ?? 1);
  const isLast = Array.isArray(result) && !(result.length >= Number(limit));
  return {
    prev: current > 1 ? pageUrl(req, names, current - 1) : null,
    next: isLast ? null : pageUrl(req, names, current + 1),
  };
}

function pageUrl(req: Request, names: Paging["names"], page: number): string {
  const { pathname, search, searchParams } = new URL(req.originalUrl, "http://localhost");
  const pattern = (req.route as { path: string }).path.toLowerCase().split("/").reverse();
  const fromEnd = pattern.findIndex((step) => names.some((name) => step === `:${name}`));
  if (fromEnd >= 0) {
    const steps = pathname.replace(/\/$/, "").split("/");
    return steps.with(-1 - fromEnd, String(page)).join("/") + search;
  }
  const others = [...searchParams].filter(([key]) => !names.includes(key.toLowerCase()));
  return `${pathname}?${new URLSearchParams([...others, [names[0], String(page)]]).toString()}`;
}
