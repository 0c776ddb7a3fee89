import type { Database } from "../../../packages/cli/src/scaffold/databases.js";
import { type App, type Server, succeeded } from "../../harness/index.js";
import { type Request, send } from "../exchanges.js";
import type { Release } from "../release.js";

export interface Scenario {
  /** Has the release write and generate the app. */
  create(release: Release, database: Database): Promise<App>;
  /** Fills the database through the running app, and returns the requests to record. */
  use(api: Server, app: App): Promise<Request[]>;
}

export const PASSWORD = "a long password";

/** Makes requests in the name of a token's owner. */
export function caller(token?: string) {
  return (line: string, body?: unknown, more?: Partial<Request>): Request => ({
    line,
    token,
    body,
    ...more,
  });
}

export const anyone = caller();

/** The body of an answer that must be a success. */
export async function perform(api: Server, request: Request) {
  const { status, body, text } = await send(api, request);
  if (status >= 300) throw new Error(`${request.line} answered ${status}: ${text}`);
  return body;
}

export async function logIn(api: Server, email: string): Promise<string> {
  const login = anyone("POST /api/auth/login", { email, password: PASSWORD });
  return (await perform(api, login)).accessToken;
}

export async function signUp(api: Server, name: string) {
  const email = `${name.toLowerCase()}@example.com`;
  await perform(api, anyone("POST /api/auth/signup", { email, password: PASSWORD, name }));
  return logIn(api, email);
}

export async function makeAdmin(api: Server, app: App) {
  const script = `echo "${PASSWORD}" | node dist/make-admin.js admin@example.com`;
  succeeded(await app.run("sh", ["-c", script]));
  return logIn(api, "admin@example.com");
}
