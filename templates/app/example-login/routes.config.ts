import { defineRoutes, RouteDB } from "create-routes/config";
import { countRows } from "./src/modules/stats/stats.js";

const loggedIn = { allow: true };
const projectOwner = { allow: "@project.ownerId=@req_user.id" };

// `npm run gen` turns this file and the Prisma schema into src/generated.
export default defineRoutes({
  prefix: "/api",

  // A guard that requests can go round is an error, not just a warning.
  strict: true,

  // With login, a route that says nothing is for admins only. `npm run make-admin` makes one.
  auth: {
    model: "User",
    username: "email",
    password: "password",
    role: "role",
    tokenVersion: "tokenVersion",
    signup: ["name"],
  },

  // Every model gets eight routes. This section only adjusts them.
  models: {
    // Only admins can list users. Whoever knows a user's id, which cannot be guessed, may read
    // their name and assign them a task. Each sees only their own email, at /api/users/me.
    User: {
      hidden: ["email", "role", "tokenVersion"],
      findOne: loggedIn,
      updateMany: { disabled: true },
      deleteMany: { disabled: true },
    },
    Note: { allow: "@note.authorId=@req_user.id", set: { authorId: "@req_user.id" } },
    Tag: { findOne: loggedIn, findMany: loggedIn, createOne: loggedIn },
    Project: { set: { ownerId: "@req_user.id" } },
  },

  // /api/projects/:projectId/tasks/:taskId. Whoever may not read a project cannot reach its tasks.
  resources: {
    "/projects(Project)": {
      c: true,
      rA: projectOwner,
      r: projectOwner,
      u: projectOwner,
      d: projectOwner,
    },
    "/projects/tasks(Task)": { c: true, rA: true, r: true, u: true, d: true },
  },

  // An endpoint tree: /api/stats/totals. `Query` can also be SQL.
  endpoints: {
    Stats: {
      Actions: { Totals: new RouteDB({ Private: true, GET: () => ({ Query: countRows }) }) },
    },
  },

  // A custom route: /api/time
  routes: {
    "GET /time": { authentication: false, handler: (_req, res) => res.json({ now: new Date() }) },
  },
});
