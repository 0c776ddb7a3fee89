import { expect } from "vitest";
import type { App } from "../harness/index.js";

const STOCK = 120;

/** Sends 200 orders at once by three kinds of route, of which every tenth breaks the rule. */
export async function expectExactSales(app: App) {
  const count = app.database === "sqlite" ? 1 : 2;
  const servers = [];
  while (servers.length < count) servers.push(await app.start());
  const prisma = await app.prisma();
  const { id: productId } = await prisma.product.create({ data: { stock: STOCK } });
  const login = { email: "buyer@example.com", password: "a long password" };
  await servers[0]!.post("/api/auth/signup", { body: login });
  const token = (await servers[0]!.post("/api/auth/login", { body: login })).body.accessToken;

  const orders = Array.from({ length: 200 }, (_, index) => {
    const quantity = index % 10 === 0 ? 9 : 1;
    const ways: [string, unknown][] = [
      ["/api/orders", { productId, quantity }],
      ["/api/orders/many", [1, quantity].map((each) => ({ productId, quantity: each }))],
      [`/api/products/${productId}/orders`, { quantity }],
    ];
    const [path, body] = ways[index % 3]!;
    return { path, body, isDenied: quantity === 9 };
  });
  const all = servers;
  const replies = await Promise.all(
    orders.map(({ path, body }, index) => all[index % count]!.post(path, { body, token })),
  );

  const outcomes = replies.map(({ status, body }) => (status < 300 ? "sold" : body.code));
  expect(new Set(outcomes)).toEqual(new Set(["sold", "Forbidden", "OutOfStock"]));
  expect(outcomes.filter((it, index) => it === "Forbidden" && !orders[index]!.isDenied)).toEqual(
    [],
  );
  const ids = (rows: any[], field: string) => rows.map((row) => row[field]).sort((a, b) => a - b);
  const told = replies.flatMap(({ status, body }) => (status < 300 ? body.data : []));
  expect(told).toHaveLength(STOCK);
  expect(ids(await prisma.order.findMany(), "id")).toEqual(ids(told, "id"));
  expect(ids(await prisma.receipt.findMany(), "orderId")).toEqual(ids(told, "id"));
  expect(await prisma.product.findMany()).toMatchObject([{ stock: 0 }]);
  for (const server of servers) await server.stop();
}
