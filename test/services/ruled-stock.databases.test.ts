import { test } from "vitest";
import { createApp } from "../harness/index.js";
import { shop } from "./shop.js";
import { expectExactSales } from "./stock.js";

test("a crowd buys exactly the stock of a product that a rule guards", async () => {
  await expectExactSales(await createApp(shop('"@product.isListed=true"')));
});
