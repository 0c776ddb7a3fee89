import assert from "node:assert/strict";
import { test } from "node:test";
import { send } from "./api.js";

test("the app reaches its database", async () => {
  assert.equal((await send("GET", "/ready")).status, 200);
});

test("an unknown path is a 404 with security headers", async () => {
  const response = await send("GET", "/no/such/path");
  assert.equal(response.status, 404);
  assert.equal(response.headers.get("X-Content-Type-Options"), "nosniff");
});
