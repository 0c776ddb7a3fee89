import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import type { Server } from "../harness/index.js";
import { checkout, createApp, Project, testDatabase } from "../harness/index.js";

const example = new Project(join(checkout, "examples/reports"));
const tokens: Record<string, string> = {};
let api: Server;

beforeAll(async () => {
  const schema = example.read("prisma/schema.prisma").replace('"sqlite"', `"${testDatabase}"`);
  const paths = example.list(".").filter((path) => path.endsWith(".ts"));
  const app = await createApp({
    schema,
    files: Object.fromEntries(paths.map((path) => [path, example.read(path)])),
  });
  api = await app.start();
  for (const name of ["seller", "admin"]) {
    const body = { email: `${name}@example.com`, password: "a long password" };
    await api.post("/api/auth/signup", { body });
    tokens[name] = (await api.post("/api/auth/login", { body })).body.accessToken;
  }
  await (await app.prisma()).user.update({ where: { id: 2 }, data: { role: "admin" } });
  const body = [
    { product: "Kettle", region: "north", cents: 3000, soldAt: "2025-01-10T00:00:00Z" },
    { product: "Kettle", region: "south", cents: 3500, soldAt: "2025-02-10T00:00:00Z" },
    { product: "=Cup, blue", region: "north", cents: 500, soldAt: "2025-03-10T00:00:00Z" },
  ];
  expect((await api.post("/api/sales/many", { body, token: tokens.seller })).status).toBe(201);
}, 180_000);

const get = (path: string, as = "seller") => api.get(path, { token: tokens[as] });

test("admins see the totals by region", async () => {
  const totals = async (query: string) => {
    const { result } = (await get(`/api/reports/regions${query}`, "admin")).body;
    // MySQL sums to a decimal.
    return Object.entries<any>(result)
      .map(([name, row]) => [name, row.sales, Number(row.cents)])
      .sort();
  };
  expect(await totals("")).toEqual([
    ["north", 2, 3500],
    ["south", 1, 3500],
  ]);
  expect(await totals("?from=2025-02-01&except=south;east")).toEqual([["north", 1, 500]]);
  expect((await get("/api/reports/regions")).status).toBe(403);
});

test("a seller follows the links of their own report", async () => {
  const { result, links } = (await get("/api/reports/sellers/1")).body;
  expect(result).toEqual({ sales: 3, cents: 7000 });
  const first = (await get(`${links.products}?limit=1`)).body;
  expect(first.result).toMatchObject([{ product: "Kettle", sales: 2 }]);
  expect((await get(first.links.next)).body.result).toMatchObject([{ sales: 1 }]);
  expect((await get(`${links.export}?since=2025-03-01`)).text).toBe(
    `soldAt,product,cents\r\n2025-03-10T00:00:00.000Z,"'=Cup, blue",500\r\n`,
  );
});

test("nobody else does, however they name the seller", async () => {
  expect((await get("/api/reports/sellers/2/products")).status).toBe(403);
  expect((await get("/api/reports/sellers/1/products", "nobody")).status).toBe(401);
  expect((await get("/api/reports/sellers/2?uid=1", "admin")).body.result.sales).toBe(0);
});

test("exports are limited", async () => {
  const statuses = [];
  for (let n = 0; n < 4; n++)
    statuses.push((await get("/api/reports/sellers/1/export", "admin")).status);
  expect([statuses[0], statuses[3]]).toEqual([200, 429]);
});
