import { defineRoutes } from "create-routes/config";
import { reports } from "./config/reports.js";

export default defineRoutes({
  strict: true,
  auth: { signup: ["name"] },
  limits: { exports: { windowMs: 60 * 60 * 1000, max: 3 } },

  models: {
    User: { hidden: ["email", "tokenVersion"] },
    Sale: {
      allow: "@sale.sellerId=@req_user.id",
      set: { sellerId: "@req_user.id" },
      writable: ["soldAt"],
    },
  },

  endpoints: reports,
});
