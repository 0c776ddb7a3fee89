import { readFileSync } from "node:fs";
import { execute } from "../harness/database.js";
import { type App, succeeded } from "../harness/index.js";

/** SQLite's file, or else plain statements that each end in a semicolon and a line feed. */
export async function dumpDatabase(app: App): Promise<Buffer> {
  const url = app.env.DATABASE_URL!;
  if (app.database === "sqlite") {
    await execute("sqlite", url, ["PRAGMA wal_checkpoint(TRUNCATE)"]);
    return readFileSync(app.path("dev.db"));
  }
  const { hostname, port, username, password, pathname } = new URL(url);
  const login = ["--no-defaults", `-h${hostname}`, `-P${port}`, `-u${username}`, `-p${password}`];
  const { stdout } = succeeded(
    app.database === "postgresql"
      ? await app.run("pg_dump", ["--inserts", "--no-owner", "--no-privileges", url])
      : await app.run("mariadb-dump", [...login, "--compact", pathname.slice(1)]),
  );
  const isNoise = /^(--|\/\*|\\|SET |SELECT pg_catalog\.set_config|$)/;
  const lines = stdout.split("\n").filter((line) => !isNoise.test(line));
  return Buffer.from(`${lines.join("\n")}\n`);
}
