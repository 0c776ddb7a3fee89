import { once } from "node:events";
import { vi } from "vitest";
import { Contract } from "../harness/contract.js";
import { type App, onCleanUp, Server } from "../harness/index.js";

/** Serves the app in this process, so that a test can call its services and supply its hooks. */
export async function inProcess(app: App) {
  const patience = { DATABASE_CONNECT_TIMEOUT_MS: "120000", DATABASE_TIMEOUT_MS: "0" };
  const settings = { ...app.env, ...patience, LOG_LEVEL: "silent" };
  for (const [name, value] of Object.entries(settings)) vi.stubEnv(name, value);
  const load = await app.modules();
  const listener = load("app").app.listen(0, "127.0.0.1");
  await once(listener, "listening");
  const { prisma } = load("db");
  onCleanUp(() => {
    vi.unstubAllEnvs();
    listener.close().closeAllConnections();
    return prisma.$disconnect();
  });
  const noProcess: any = { all: { on() {} } };
  const api = new Server(noProcess, new Contract(app.openapi));
  api.url = `http://127.0.0.1:${listener.address().port}`;

  const { loadCaller, tokenFor } = load("generated/auth/caller");
  return {
    api,
    prisma,
    load,
    service: (name: string) => load(`generated/${name}/${name}.service`),
    /** A new account, as a service and a route each take it. */
    async account(data: object) {
      const row = await prisma.user.create({ data: { password: "unusable", ...data } });
      const user = await loadCaller({ id: row.id });
      return { user, token: (await tokenFor({ user, hash: row.password })) as string };
    },
  };
}

export type Running = Awaited<ReturnType<typeof inProcess>>;
export type Account = Awaited<ReturnType<Running["account"]>>;
