import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { test } from "node:test";
import { send } from "./api.js";

async function newUser(): Promise<string> {
  const credentials = { email: `${randomUUID()}@example.com`, password: randomUUID() };
  await send("POST", "/api/auth/signup", credentials);
  return (await send("POST", "/api/auth/login", credentials)).body.accessToken;
}

const [owner, outsider] = [await newUser(), await newUser()];

test("a note can be written, found, changed and deleted", async () => {
  const created = await send("POST", "/api/notes", { title: "Buy milk" }, owner);
  assert.equal(created.status, 201);
  const path = `/api/notes/${created.body.data.id}`;

  const found = await send("GET", "/api/notes?search=milk", undefined, owner);
  assert.equal(found.body.total, 1);

  const changed = await send("PATCH", path, { pinned: true }, owner);
  assert.equal(changed.body.data.pinned, true);

  await send("DELETE", path, undefined, owner);
  assert.equal((await send("GET", path, undefined, owner)).status, 404);
});

test("a note is its author's alone", async () => {
  const created = await send("POST", "/api/notes", { title: "Private" }, owner);
  const path = `/api/notes/${created.body.data.id}`;

  assert.equal((await send("GET", path)).status, 401);
  assert.equal((await send("GET", path, undefined, outsider)).status, 403);
  assert.equal((await send("GET", "/api/notes", undefined, outsider)).body.total, 0);
});

test("only a project's owner can add a task", async () => {
  const project = await send("POST", "/api/projects", { name: "Launch" }, owner);
  const path = `/api/projects/${project.body.data.id}/tasks`;

  assert.equal((await send("POST", path, { title: "Plan" }, owner)).status, 200);
  assert.equal((await send("POST", path, { title: "Plan" }, outsider)).status, 403);
});

test("only admins can list users", async () => {
  assert.equal((await send("GET", "/api/users", undefined, owner)).status, 403);
});
