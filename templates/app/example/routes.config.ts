import { defineRoutes } from "create-routes/config";

// `npm run gen` turns this file and the Prisma schema into src/generated.
export default defineRoutes({
  prefix: "/api",

  // A guard that requests can go round is an error, not just a warning.
  strict: true,

  // Every model gets eight routes. This section only adjusts them.
  models: {
    User: {
      hidden: ["email"],
      updateMany: { disabled: true },
      deleteMany: { disabled: true },
    },
  },
});
