import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type App, checkout, type Server } from "../harness/index.js";

const password = "a long enough password";

export interface Caller {
  id: number;
  token: string;
}

/** Signs up and logs in one user for each name. The one called `admin` gets that role. */
export async function signUp<const Name extends string>(app: App, api: Server, ...names: Name[]) {
  const prisma = await app.prisma();
  const callers = {} as Record<Name, Caller>;
  for (const name of names) {
    const body = { email: `${name}@example.com`, password };
    const { id } = (await api.post("/api/auth/signup", { body })).body.data;
    if (name === "admin") await prisma.user.update({ where: { id }, data: { role: "admin" } });
    callers[name] = { id, token: (await api.post("/api/auth/login", { body })).body.accessToken };
  }
  return callers;
}

/** The schema, without its own database, and the config of the multi-tenant example. */
export function projectsExample() {
  const read = (path: string) => readFileSync(join(checkout, "examples/projects", path), "utf8");
  const schema = read("prisma/schema.prisma").replace(/^(generator|datasource) [^}]*}/gm, "");
  return { schema, config: read("routes.config.ts") };
}
