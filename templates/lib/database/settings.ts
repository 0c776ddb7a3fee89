/** The variables that an adapter reads, parsed or as `process.env` has them. */
export interface DatabaseEnv {
  DATABASE_URL?: string | undefined;
  DATABASE_CONNECT_TIMEOUT_MS?: number | string | undefined;
  DATABASE_TIMEOUT_MS?: number | string | undefined;
}

export interface DatabaseSettings {
  url: string;
  connectTimeoutMs: number;
  /** 0 is no limit. */
  timeoutMs: number;
}

export function readSettings(env: DatabaseEnv | NodeJS.ProcessEnv): DatabaseSettings {
  if (!env.DATABASE_URL) throw new Error("DATABASE_URL is not set.");
  const milliseconds = (name: keyof DatabaseEnv, usual: number): number => {
    const given = String(env[name] ?? "");
    if (!/^\d*$/.test(given)) throw new Error(`${name} must be a number of milliseconds.`);
    return given === "" ? usual : Number(given);
  };
  // Without time limits, requests would hang while the database is away.
  return {
    url: env.DATABASE_URL,
    connectTimeoutMs: milliseconds("DATABASE_CONNECT_TIMEOUT_MS", 3000),
    timeoutMs: milliseconds("DATABASE_TIMEOUT_MS", 10_000),
  };
}

/** How long to wait for the pool, which may have to make a connection in that time. 0 is no limit. */
export function waitFor(connectTimeoutMs: number | undefined, settings: DatabaseSettings): number {
  return connectTimeoutMs === 0 ? 0 : Math.max(connectTimeoutMs ?? 0, settings.connectTimeoutMs);
}
