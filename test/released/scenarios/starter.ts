import { anyone, caller, makeAdmin, PASSWORD, perform, type Scenario, signUp } from "./scenario.js";

/** The starter with login, untouched. */
export const starter: Scenario = {
  create: (release, database) => release.scaffold("starter", database),

  async use(api, app) {
    const token = await signUp(api, "Owner");
    const owner = caller(token);
    const other = caller(await signUp(api, "Other"));
    const leaver = caller(await signUp(api, "Leaver"));
    const admin = caller(await makeAdmin(api, app));
    for (const request of [
      leaver("DELETE /api/auth/logout"),
      owner("POST /api/tags", { name: "home" }),
      owner("POST /api/tags", { name: "work" }),
      owner("POST /api/notes", { title: "Buy milk", body: "Crème too", tags: { connect: [1] } }),
      owner("POST /api/notes", { title: "Call back", pinned: true, tags: { connect: [1, 2] } }),
      owner("POST /api/notes", { title: "Draft a plan" }),
      other("POST /api/notes", { title: "Not yours" }),
      owner("POST /api/projects", { name: "Launch" }),
      owner("POST /api/projects/1/tasks", { title: "Plan", assigneeId: 2 }),
    ]) {
      await perform(api, request);
    }
    const secondPages = [];
    for (const sort of ["id", "-createdAt", "-pinned,title", "body"]) {
      const list = `GET /api/notes?sort=${sort}&limit=1&cursor=`;
      secondPages.push(owner(list + (await perform(api, owner(list))).next));
    }

    const email = "owner@example.com";
    return [
      anyone("GET /ready"),
      anyone("GET /api/time"),
      anyone("GET /api/nothing"),
      owner("GET /api/users/me"),
      anyone("GET /api/users/me", undefined, { headers: { cookie: `access_token=${token}` } }),
      leaver("GET /api/users/me"),
      anyone("POST /api/auth/login", { email, password: PASSWORD }),
      anyone("POST /api/auth/login", { email, password: "not the password" }),
      anyone("POST /api/auth/signup", { email: "new@example.com", password: PASSWORD }),
      ...secondPages,
      anyone("GET /api/notes"),
      owner("GET /api/notes?fields=%2Btags,%2Bauthor"),
      owner("GET /api/notes?search=MILK"),
      owner("GET /api/notes?pinned=true&title__startsWith=Draft&sort=-title&fields=title"),
      owner("GET /api/notes?id[in]=1,3&tags[some][name]=home&filterMode=AND"),
      owner("GET /api/notes?createdAt__gte=2020-01-01T00:00:00Z&limit=2&page=2"),
      owner("GET /api/notes?colour=red"),
      other("GET /api/notes/1"),
      owner("GET /api/notes/99"),
      other("GET /api/users"),
      other("PATCH /api/users/2", { role: "admin" }),
      owner("POST /api/notes?fields=%2Btags", { title: "New", tags: { connect: [{ id: 2 }] } }),
      owner("POST /api/notes", { title: "Forged", authorId: 2 }),
      owner("POST /api/notes/many", [{ title: "One" }, { title: "Two", pinned: true }]),
      owner("PATCH /api/notes/1?fields=%2Btags", { pinned: true, tags: { set: [2] } }),
      other("PATCH /api/notes/1", { title: "Mine" }),
      owner("PATCH /api/notes/many?pinned=false", { body: "Later" }),
      owner("DELETE /api/notes/many?body=Later"),
      owner("DELETE /api/notes/many"),
      owner("DELETE /api/notes/2"),
      owner("PUT /api/notes/1", {}),
      owner("GET /api/projects"),
      owner("GET /api/projects/1/tasks?fields=%2Bassignee"),
      other("GET /api/projects/1/tasks"),
      owner("POST /api/projects/1/tasks", { title: "Build" }),
      owner("PUT /api/projects/1/tasks/1", { done: true }),
      owner("DELETE /api/projects/1/tasks/1"),
      owner("GET /api/projects/2/tasks/1"),
      owner("POST /api/tags", { name: "home" }),
      owner("GET /api/stats/totals"),
      admin("GET /api/stats/totals"),
      admin("DELETE /api/tags/1"),
      owner("PATCH /api/users/me", { name: "Renamed" }),
      owner("POST /api/auth/update-password", {
        currentPassword: PASSWORD,
        newPassword: "another long password",
      }),
      owner("GET /api/users/me"),
      other("DELETE /api/users/me"),
    ];
  },
};
