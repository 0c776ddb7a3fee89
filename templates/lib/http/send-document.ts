import type { Request, Response } from "express";
import { mountPathOf } from "./mount-path.js";

/** Sends the OpenAPI document, or its text, with the mount path as its server. */
export function sendDocument(req: Request, res: Response, document: object | string): void {
  const url = mountPathOf(req);
  if (!url) return void res.type("json").send(document);
  const parsed = typeof document === "string" ? (JSON.parse(document) as object) : document;
  res.json({ ...parsed, servers: [{ url }] });
}
