import { expect } from "vitest";
import { blocks } from "./doc-pages.js";
import type { Server } from "./harness/index.js";

/** An exchange is a request line, then a line with the status and a part of the answer. */
export async function replay(api: Server, place: string, token?: string) {
  const exchanges = blocks(place, "http").flatMap((block) => block.trim().split("\n\n"));
  expect(exchanges).not.toEqual([]);
  for (const exchange of exchanges) {
    const [, method, path, body, status, answer] = /^(\w+) (\S+)(?: (.+))?\n(\d+) (.+)$/.exec(
      exchange,
    )!;
    const reply = await api.request(method!, path!, { body, token, contract: false });
    expect(reply, exchange).toMatchObject({ status: Number(status), body: JSON.parse(answer!) });
  }
}
