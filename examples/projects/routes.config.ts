import { defineRoutes } from "create-routes/config";

const owner = "@organization.ownerId=@req_user.id";
const insider = { or: [owner, "@req_user.id=in=@organization.members.userId"] };

export default defineRoutes({
  strict: true,
  auth: {
    model: "User",
    username: "email",
    password: "password",
    role: "role",
    tokenVersion: "tokenVersion",
    signup: ["name"],
  },

  models: {
    // Open for reading, so that a task can be assigned and can include its assignee.
    User: { hidden: ["email", "role", "tokenVersion"], findOne: { allow: true } },
    Organization: { set: { ownerId: "@req_user.id" } },
  },

  resources: {
    "/organizations(Organization)": {
      param: "orgId",
      c: true,
      rA: { allow: insider },
      // Everything below an organization asks for this rule too.
      r: { allow: insider },
      u: { allow: owner },
      d: { allow: { and: ["@req_user.role=admin", "@organization.ownerId=@req_user._id"] } },
    },
    "/organizations/members(Member)": {
      param: "userId",
      rA: true,
      r: true,
      c: { allow: owner },
      d: { allow: { or: [owner, "@member.userId=@req_user.id"] } },
    },
    "/organizations/projects(Project)": { allow: owner, rA: true, r: true, c: {}, u: {}, d: {} },
    "/projects/tasks(Task)": {
      rA: true,
      r: true,
      c: true,
      u: true,
      d: { allow: { or: [owner, "@task.assigneeId=@req_user.id"] } },
    },
  },
});
