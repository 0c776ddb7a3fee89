import type { App, Reply, Server } from "../harness/index.js";

export interface Request {
  /** Such as `GET /api/notes`. */
  line: string;
  token?: string;
  headers?: Record<string, string>;
  body?: unknown;
  /** Makes the body a form, with this file among its fields. */
  file?: { field: string; name: string; base64: string };
}

export interface Answer {
  status: number;
  headers: Record<string, string>;
  body: unknown;
}

export interface Recording {
  recordedAt: string;
  exchanges: { request: Request; answer: Answer }[];
}

/** Stands in a recording for text that is new on each run, such as a token or the time. */
export const ANY_TEXT = "<any text>";

const KEPT_HEADERS = /^(content-(type|range|disposition)|location|allow|x-(counted-by|stored))$/;

export function send(api: Server, { line, body, file, ...options }: Request): Promise<Reply> {
  const [method, path] = line.split(" ") as [string, string];
  if (!file) return api.request(method, path, { ...options, body });
  const form = new FormData();
  for (const [name, value] of Object.entries(body ?? {})) form.set(name, String(value));
  form.set(file.field, new File([Buffer.from(file.base64, "base64")], file.name));
  return api.request(method, path, { ...options, body: form });
}

export async function answerTo(api: Server, request: Request): Promise<Answer> {
  const { status, headers, body, text } = await send(api, request);
  const kept = [...headers].filter(([name]) => KEPT_HEADERS.test(name));
  return { status, headers: Object.fromEntries(kept), body: body ?? text };
}

/** Starts an app whose clock shows this time. */
export function startAt(app: App, time: string) {
  const clock = new URL("clock.js", import.meta.url).href;
  const env = { NODE_OPTIONS: `--import=${clock}`, TEST_CLOCK: time };
  // Interceptors give answers that the OpenAPI document cannot know of.
  return app.start({ env, contract: false });
}
