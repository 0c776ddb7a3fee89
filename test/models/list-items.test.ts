import { beforeAll, expect, test } from "vitest";
import { createApp, type Server } from "../harness/index.js";

const NAMES = ["Paris,TX", "Paris", "TX", "Rome"];

let api: Server;

beforeAll(async () => {
  const app = await createApp({
    schema: `
      model Place {
        id   Int    @id
        name String
      }
      model Town {
        id   Int    @id
        name String
      }`,
    config: `
      import { defineRoutes, GNParam, PT, RouteDB } from "create-routes/config";
      import { z } from "zod";

      const TownQuery = z.object({ name: z.object({ in: z.array(z.string().trim()) }) });

      export default defineRoutes({
        models: { Town: { findMany: { validation: { query: TownQuery } } } },
        routes: { "GET /echo": { queryParser: {}, handler: (req, res) => res.json(req.query) } },
        endpoints: {
          Lists: {
            Actions: {
              "/": new RouteDB({
                Params: {
                  Words: new GNParam({ Desc: { type: PT.L.Text } }),
                  Sizes: new GNParam({ Desc: { type: PT.L.Text({ selects: ["s", "m", "l"] }) } }),
                  Numbers: new GNParam({ Desc: { type: PT.L.Int } }),
                },
                GET: () => ({ Query: (cls) => ({ items: cls.Words ?? cls.Sizes ?? cls.Numbers }) }),
              }),
            },
          },
        },
      });`,
  });
  api = await app.start();
  const body = NAMES.map((name, index) => ({ id: index + 1, name }));
  for (const path of ["places", "towns"]) await api.post(`/api/${path}/many`, { body });
});

test.each([
  ["places?name[in]=Paris,TX", [2, 3]],
  ["places?name[in][0]=Paris%2CTX", [1]],
  ["places?name[in][]=Paris%2CTX", [1]],
  ["places?name__in__0=Paris%2CTX", [1]],
  ["places?name[in]=Paris%2CTX&name[in]=Rome", [1, 4]],
  ["places?name[notIn][0]=Paris%2CTX", [2, 3, 4]],
  ["places?name[not][in][0]=Paris%2CTX", [2, 3, 4]],
  ["places?OR[0][name][in]=Paris,TX&OR[1][name][in]=Rome", [2, 3, 4]],
  ["places?id[in]=1,2&id[in]=4", [1, 2, 4]],
  ["places?id[in][0]=1,2", [1, 2]],
  ["towns?name[in][0]=%20Paris%2CTX", [1]],
  ["towns?name[in]=%20Paris,TX", [2, 3]],
  ["towns?name[in][]=%20Paris%2CTX&name[in][]=Paris&name[contains]=s%2CT", [1]],
])("%s", async (query, ids) => {
  const { body } = await api.get(`/api/${query}`);
  expect(body.data.map((row: { id: number }) => row.id)).toEqual(ids);
});

test.each([
  ["a=x,y", ["x", "y"]],
  ["a[0]=x,y", ["x,y"]],
  ["a[]=x,y", ["x,y"]],
  ["a=x,y&a=z", ["x,y", "z"]],
  ["a[0]=1,2&a[1]=3", [[1, 2], 3]],
])("a custom route reads %s", async (query, a) => {
  expect((await api.get(`/api/echo?${query}`)).body).toEqual({ a });
});

test.each([
  ["words=x;y", ["x", "y"]],
  ["words[0]=x;y", ["x;y"]],
  ["words[]=x;y", ["x;y"]],
  ["words=x;y&words=z", ["x;y", "z"]],
  ["sizes=s;m&sizes=l", ["s", "m", "l"]],
  ["numbers[0]=1;2&numbers[1]=3", [1, 2, 3]],
])("an endpoint reads %s", async (query, items) => {
  expect((await api.get(`/api/lists?${query}`)).body.result).toEqual({ items });
});

test("a bulk delete takes the item whole", async () => {
  const { body } = await api.delete("/api/places/many?name[in][0]=Paris%2CTX");
  expect(body).toMatchObject({ total: 1, data: [{ name: "Paris,TX" }] });
});
