import { expect, test } from "vitest";
import { replay } from "../doc-examples.js";
import { appOf, filesOf } from "../doc-pages.js";
import { createApp, succeeded } from "../harness/index.js";

test("the examples of hooks and services hold", async () => {
  const files = { ...filesOf("code#hooks"), ...filesOf("code#services") };
  const app = await createApp({ ...appOf("code"), files });
  await app.typecheck();
  const prisma = await app.prisma();
  await prisma.product.create({ data: { stock: 3 } });
  const api = await app.start();
  const body = { email: "buyer@example.com", password: "a long password" };
  await api.post("/api/auth/signup", { body });
  const token = (await api.post("/api/auth/login", { body })).body.accessToken;
  await replay(api, "code#hooks", token);

  const { stdout } = succeeded(await app.run(process.execPath, ["dist/report.js"]));
  expect(stdout).toMatch(/^\[ { quantity: 2 } ]\nPack order \d+$/);
  expect(await prisma.order.findMany()).toMatchObject([{ status: "sent" }, { status: "open" }]);
  expect(await prisma.product.findMany()).toMatchObject([{ stock: 0 }]);
});
