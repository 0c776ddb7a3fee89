import type { Response } from "express";

/** Resolves when the answer is out or the client has gone. Serverless adapters emit no "close". */
export function responseEnd(res: Response): Promise<void> {
  return new Promise((resolve) => {
    res.once("finish", resolve).once("close", resolve);
  });
}
