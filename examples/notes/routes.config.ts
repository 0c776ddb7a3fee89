import { defineRoutes } from "create-routes/config";

const author = "@note.authorId=@req_user.id";
const readable = { authentication: false, allow: { or: ["@note.public=true", author] } };

export default defineRoutes({
  strict: true,
  auth: { model: "User", username: "email", password: "password", role: "role" },
  models: {
    User: { disabled: true },
    Note: {
      allow: author,
      set: { authorId: "@req_user.id" },
      findMany: readable,
      findOne: readable,
    },
  },
});
