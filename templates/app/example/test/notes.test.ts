import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { test } from "node:test";
import { send } from "./api.js";

test("a note can be written, found, changed and deleted", async () => {
  const user = await send("POST", "/api/users", { email: `${randomUUID()}@example.com` });
  const authorId = user.body.data.id;

  const created = await send("POST", "/api/notes", { title: "Buy milk", authorId });
  assert.equal(created.status, 201);
  const path = `/api/notes/${created.body.data.id}`;

  const found = await send("GET", `/api/notes?authorId=${authorId}&search=milk`);
  assert.equal(found.body.total, 1);

  const changed = await send("PATCH", path, { pinned: true });
  assert.equal(changed.body.data.pinned, true);

  await send("DELETE", path);
  assert.equal((await send("GET", path)).status, 404);
});

test("a note needs a title", async () => {
  const response = await send("POST", "/api/notes", { authorId: 1 });
  assert.equal(response.status, 400);
  assert.equal(response.body.issues[0].path, "title");
});
