import { type EndpointTree, GNParam, PT, RouteDB } from "create-routes/config";
// Gives `prisma`, `user` and `cls` their types in the editor.
import type {} from "../src/generated/index.js";
import { toCsv } from "../src/modules/reports/csv.js";

const selfOrAdmin = { or: ["@params.uid=@req_user.id", "@req_user.role=admin"] };
const totals = "COUNT(*) AS sales, SUM(cents) AS cents";

export const reports: EndpointTree = {
  __DEFAULTS: {
    Params: {
      UID: new GNParam({ Name: "Seller", Desc: { type: PT.Int({ min: 1 }), to: "path" } }),
      Since: new GNParam({
        Default: new Date(0),
        Aliases: ["from"],
        Desc: { type: PT.Date, description: "Leaves out earlier sales." },
      }),
    },
  },

  Reports: {
    Actions: {
      Regions: new RouteDB({
        Private: true,
        Params: {
          Since: true,
          Except: new GNParam({ Desc: { type: PT.L.Text, description: "Regions to leave out." } }),
        },
        Key: "region",
        Doc: { Summary: "Totals by region" },
        GET: () => ({
          Query: [
            `SELECT region, ${totals} FROM sales`,
            "WHERE sold_at >= :SINCE: AND region NOT IN (:EXCEPT:)",
            "GROUP BY region",
          ],
        }),
      }),

      Sellers: new RouteDB({
        Scheme: "/:uid(\\d+)/",
        allow: selfOrAdmin,
        Params: { UID: true, Since: true },
        Links: ["/reports/sellers/:uid/products", "/reports/sellers/:uid/export"],
        Doc: { Summary: "One seller's totals" },
        GET: () => ({
          Query: [`SELECT ${totals} FROM sales WHERE seller_id = :UID: AND sold_at >= :SINCE:`],
          Parse: ([row]) => ({ sales: row?.sales, cents: Number(row?.cents ?? 0) }),
        }),
      }),

      Products: new RouteDB({
        Subs: ["Sellers"],
        Merge: true,
        allow: selfOrAdmin,
        Params: { UID: true, Since: true, Page: true, Limit: true },
        Doc: { Summary: "A seller's products, the best first" },
        GET: () => ({
          Query: [
            `SELECT product, ${totals} FROM sales`,
            "WHERE seller_id = :UID: AND sold_at >= :SINCE:",
            "GROUP BY product ORDER BY SUM(cents) DESC, product",
            "LIMIT :LIMIT: OFFSET :OFFSET:",
          ],
        }),
      }),

      Export: new RouteDB({
        Subs: ["Sellers"],
        Merge: true,
        allow: selfOrAdmin,
        Limits: ["exports"],
        Params: { UID: true, Since: true },
        Doc: { Summary: "A seller's sales as CSV" },
        GET: () => ({
          async Query({ UID, Since }, { prisma, res }) {
            const sales = await prisma.sale.findMany({
              where: { sellerId: UID, soldAt: { gte: Since } },
              orderBy: { soldAt: "asc" },
            });
            const rows = sales.map((sale) => [sale.soldAt.toISOString(), sale.product, sale.cents]);
            res.attachment("sales.csv").send(toCsv([["soldAt", "product", "cents"], ...rows]));
          },
        }),
      }),
    },
  },
};
