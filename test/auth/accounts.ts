import { expect } from "vitest";
import type { Server } from "../harness/index.js";

export const PASSWORD = "correct horse battery";

/** A bcrypt hash at the lowest cost, which makes seeded accounts cheap. */
export { hashSync as bcryptHash } from "bcryptjs";

export function logIn(api: Server, email: string, password = PASSWORD, headers = {}) {
  return api.post("/api/auth/login", { body: { email, password }, headers });
}

export async function tokenOf(api: Server, email: string, password = PASSWORD): Promise<string> {
  const reply = await logIn(api, email, password);
  expect(reply.status, reply.text).toBe(200);
  return reply.body.accessToken;
}

/** Signs up and logs in. */
export async function newAccount(api: Server, name: string, fields = {}) {
  const email = `${name}@example.com`;
  const made = await api.post("/api/auth/signup", {
    body: { email, password: PASSWORD, ...fields },
  });
  expect(made.status, made.text).toBe(201);
  return { id: made.body.data.id, email, token: await tokenOf(api, email) };
}

export async function statusOfMe(api: Server, token: string) {
  return (await api.get("/api/users/me", { token })).status;
}
