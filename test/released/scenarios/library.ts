import { anyone, caller, makeAdmin, PASSWORD, perform, type Scenario, signUp } from "./scenario.js";

const PIXEL =
  "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==";
const cover = { file: { field: "cover", name: "cover.png", base64: PIXEL } };
const text = { file: { field: "file", name: "loans.txt", base64: btoa("Three books are out.") } };
const brief = { headers: { "X-Brief": "1" } };

/** An app that uses each way of adding to the generated routes. */
export const library: Scenario = {
  async create(release, database) {
    const app = await release.scaffold("library", database);
    for (const path of ["src/modules", "test/notes.test.ts"]) app.remove(path);
    release.addSources(app, "library");
    const edited = app
      .read("src/app.ts")
      .replace("import { errorHandler", 'import { desk } from "./desk.js";\n$&')
      .replace("app.use(routes);", 'app.use("/desk", desk);\n$&');
    app.write("src/app.ts", edited);
    const packages = ["class-transformer", "class-validator", "file-type", "multer"];
    await release.addPackages(app, [...packages, "@types/multer"]);
    await release.routes(app, "gen");
    return app;
  },

  async use(api, app) {
    const owner = caller(await signUp(api, "Owner"));
    const reader = caller(await signUp(api, "Reader"));
    const admin = caller(await makeAdmin(api, app));
    const login = (name: string) => ({ email: `${name}@example.com`, password: PASSWORD });
    for (const request of [
      anyone("POST /api/auth/signup", { ...login("barred"), name: "Barred" }),
      owner("POST /api/shelves", { slug: "poetry" }),
      owner("POST /api/shelves", { slug: "diaries", public: false }),
      reader("POST /api/shelves", { slug: "maps" }),
      owner("POST /api/tags", { name: "verse" }),
      owner("POST /api/books", {
        title: "Collected Odes",
        pages: 120,
        price: "12.5",
        isbn: "9007199254740993",
        details: { languages: ["en", "la"] },
        published: "2020-07-01T12:00:00Z",
        shelfId: 1,
        tags: { connect: ["verse"] },
      }),
      owner("POST /api/shelves/poetry/books", { title: "Short Sonnets", pages: 40, price: "3" }),
      owner("POST /api/shelves/diaries/books", { title: "Last Year", pages: 365 }),
      owner("POST /api/books", { title: "Old Rhymes", pages: 10, shelfId: 1, archived: true }),
      reader("POST /api/books", { title: "Atlas", pages: 200, shelfId: 3 }, cover),
      reader("POST /api/reviews", { bookId: 1, stars: 3 }),
      owner("POST /api/reviews", { bookId: 1, stars: 5, text: "Fine" }),
    ]) {
      await perform(api, request);
    }
    const seeded = caller((await perform(api, admin("POST /desk/accounts", login("desk")))).token);
    const atlas = (await perform(api, anyone("GET /api/books/5"))).data;
    const [loans] = (await perform(api, owner("POST /api/uploads/files", {}, text))).data;
    const secondPages = [];
    for (const sort of ["-pages", "price", "-published,title", "isbn"]) {
      const list = `GET /api/books?sort=${sort}&fields=title&limit=1&cursor=`;
      secondPages.push(owner(list + (await perform(api, owner(list))).next));
    }

    const withEvents = "fields=title,slug,edits,events.what,tags";
    return [
      // What the release stored.
      ...secondPages,
      seeded("GET /api/users/me"),
      anyone("POST /api/auth/login", login("desk")),
      anyone("POST /api/auth/login", login("barred")),
      anyone("POST /api/auth/signup", login("LOUD")),
      anyone(`GET /api/uploads${atlas.cover}`),
      anyone(`GET /api/uploads${loans.pathname}`),
      anyone(`GET /api/uploads${loans.pathname}`, undefined, { headers: { range: "bytes=6-10" } }),

      // Interceptors around reads.
      anyone("GET /api/books"),
      owner("GET /api/books?pages__gte=100&sort=-pages&fields=title,shelf.slug"),
      owner("GET /api/books", undefined, brief),
      owner("GET /api/books/1?fields=%2Breviews,%2Btags,%2Bevents"),
      anyone("GET /api/books/1", undefined, brief),
      reader("GET /api/books/3"),
      anyone("GET /api/books/99"),
      anyone("GET /api/reviews?best=1"),
      anyone("GET /api/reviews?best=0"),

      // Interceptors around writes.
      owner(`POST /api/books?${withEvents}`, { title: "New Verse", shelfId: 1 }),
      owner("POST /api/books", { title: "", shelfId: 1 }),
      owner("POST /api/books", { title: "Forged", slug: "forged", shelfId: 1 }),
      owner("POST /api/books", { title: "Nested", shelfId: 1, events: { create: { what: "x" } } }),
      owner("POST /api/books/many", [
        { title: "Part One", shelfId: 2 },
        { title: "Part Two", shelfId: 2 },
      ]),
      owner(`PATCH /api/books/2?${withEvents}`, { title: "Long Sonnets", archived: true }),
      owner("PATCH /api/books/1", { pages: 121 }, brief),
      reader("PATCH /api/books/1", { pages: 1 }),
      owner("PATCH /api/books/1", { shelfId: 3 }),
      owner("PATCH /api/books/many?shelfId=1&fields=title,pages,edits", { pages: 50 }),
      owner("DELETE /api/books/many?pages__lt=20&fields=title"),

      // Resources.
      owner("GET /api/shelves"),
      reader("GET /api/shelves/poetry/books?fields=title"),
      reader("GET /api/shelves/poetry/books", undefined, brief),
      reader("GET /api/shelves/poetry/books/1?fields=title"),
      reader("GET /api/shelves/diaries/books"),
      reader("GET /api/shelves/poetry/books/5"),
      owner(`POST /api/shelves/diaries/books?${withEvents}`, { title: "This Year" }),
      reader("POST /api/shelves/poetry/books", { title: "Intruder" }),
      owner(`PUT /api/shelves/diaries/books/3?${withEvents}`, { archived: true }),
      owner("DELETE /api/shelves/diaries/books/3"),
      owner("PATCH /api/shelves/diaries", { public: true }),

      // Validators.
      reader("POST /api/reviews", { bookId: 5, stars: 4, text: " It ends. ", spoiler: true }),
      reader("POST /api/reviews", { bookId: 2, stars: 6 }),
      reader("PATCH /api/reviews/3", { stars: 2 }),
      reader("POST /api/reviews/many", [{ bookId: 2, stars: 1 }]),
      reader("DELETE /api/reviews/1", undefined, { headers: { "X-Dry-Run": "1" } }),
      reader("DELETE /api/reviews/1"),
      owner("POST /api/reviews", { bookId: 1, stars: 1 }),
      reader("POST /api/tags", { name: "Two words" }),
      reader("POST /api/tags", { name: "prose" }),

      // Uploads.
      owner("PATCH /api/books/1?fields=cover,edits", {}, cover),
      owner("PATCH /api/books/1", {}, { file: { ...text.file, field: "cover" } }),
      owner("POST /api/uploads/files", {}, text),
      anyone("POST /api/uploads/files", {}, text),
      owner(`DELETE /api/uploads${loans.pathname}`),
      anyone(`GET /api/uploads${loans.pathname}`),

      // Endpoints, custom routes and the app's own router.
      reader("GET /api/reports/1/titles?limit=2"),
      reader("GET /api/reports/1/pages"),
      reader("GET /api/reports/0/pages"),
      reader("GET /api/reports/3/owner"),
      reader("GET /api/reports/9/owner"),
      admin("GET /api/reports/lengths?ids=1;5"),
      reader("GET /api/reports/lengths?ids=1"),
      anyone("POST /api/word-count", { text: "three short words" }),
      anyone("POST /api/word-count", { text: 3 }),
      reader("GET /api/labels"),
      reader("GET /api/labels/large"),
      anyone("GET /desk/books"),
      admin("GET /desk/books"),
      owner("GET /desk/books/1"),
      reader("GET /desk/books/5"),
      anyone("GET /desk/books/1"),
      anyone("POST /desk/drafts", { title: "Draft" }),
      reader("POST /desk/accounts", login("nobody")),
      admin("POST /desk/accounts", login("second")),
    ];
  },
};
