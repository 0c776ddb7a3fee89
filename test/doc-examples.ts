import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { checkout, type Server } from "./harness/index.js";

export const read = (path: string) => readFileSync(join(checkout, path), "utf8");

export function blocks(page: string, language: string) {
  const fenced = read(`docs/${page}.md`).matchAll(/^```(\w+)\n(.*?)^```/gms);
  return [...fenced].filter((block) => block[1] === language).map((block) => block[2]!);
}

/** An exchange is a request line, then a line with the status and a part of the answer. */
export async function replay(api: Server, page: string) {
  const exchanges = blocks(page, "http").flatMap((block) => block.trim().split("\n\n"));
  expect(exchanges).not.toEqual([]);
  for (const exchange of exchanges) {
    const [, method, path, body, status, answer] = /^(\w+) (\S+)(?: (.+))?\n(\d+) (.+)$/.exec(
      exchange,
    )!;
    const reply = await api.request(method!, path!, { body, contract: false });
    expect(reply, exchange).toMatchObject({ status: Number(status), body: JSON.parse(answer!) });
  }
}

export const appOf = (page: string) => ({
  schema: blocks(page, "prisma")[0]!,
  config: blocks(page, "ts")[0],
});
