import { DATABASES } from "../../../packages/cli/src/scaffold/databases.js";
import { App } from "../../harness/index.js";
import { temporaryFolder } from "../../harness/project.js";
import { anyone, perform, type Scenario } from "./scenario.js";

/** A CommonJS project that got its config and its database module from `routes init`. */
export const existing: Scenario = {
  async create(release, database) {
    const app = new App(temporaryFolder(), database);
    release.addSources(app, "existing");
    release.lendModules(app);
    await release.routes(app, "init");
    await release.addPackages(app, [...DATABASES[database].packages, "swagger-ui-dist", "zod"]);
    await release.routes(app, "gen");
    return app;
  },

  async use(api) {
    await perform(api, anyone("POST /api/visits", { page: "/", at: "2024-07-01T12:00:00Z" }));
    return [
      anyone("GET /hello"),
      anyone("GET /"),
      anyone("GET /ready"),
      anyone("GET /api/visits?at__gte=2024-07-01T12:00:00Z"),
      anyone("POST /api/visits", { page: "/prices", at: "2024-12-01T12:00:00+01:00" }),
      anyone("PATCH /api/visits/1", { page: 1 }),
      anyone("DELETE /api/visits/1"),
    ];
  },
};
