import type { Response } from "express";
import { toWire } from "../wire.js";
import { toText } from "./check-value.js";
import type { Row } from "./functions.js";

export type Links = Record<string, string | null | undefined>;

/** Whether a function has answered by itself, or has piped a stream that will. */
export function hasAnswered(res: Response): boolean {
  return res.headersSent || res.listenerCount("unpipe") > 0;
}

export function reply(res: Response, result: unknown, links: Links = {}): void {
  if (hasAnswered(res)) return;
  // `() => res.status(201)` returns the response without meaning to.
  res.json({ result: result === res ? null : (toWire(result) ?? null), links });
}

function isRow(value: unknown): value is Row {
  return typeof value === "object" && value !== null;
}

/** Rows by one of their fields, which they lose. Any other result stays as it is. */
export function indexBy(result: unknown, key: string): unknown {
  if (!Array.isArray(result) || !result.every(isRow)) return result;
  if (!result.every((row) => Object.hasOwn(row, key))) return result;
  return Object.fromEntries(result.map(({ [key]: id, ...rest }) => [toText(toWire(id)), rest]));
}

/** Runs a `Parse`, which says for itself what it takes: nothing can check the rows of SQL. */
export function shape(res: Response, result: unknown, parse: (result: never) => unknown): unknown {
  return hasAnswered(res) ? result : parse(result as never);
}
