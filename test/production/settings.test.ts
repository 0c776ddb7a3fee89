import { once } from "node:events";
import { type AddressInfo, connect } from "node:net";
import express from "express";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { mysqlConfig } from "../../templates/lib/database/mysql-config.js";
import { readPostgresqlUrl } from "../../templates/lib/database/postgresql-url.js";
import { withoutPrismaParameters } from "../../templates/lib/database/sqlite-url.js";
import { loadEnvFile } from "../../templates/lib/server/env-file.js";
import { serverFor } from "../../templates/lib/server/http.js";
import { createProject, succeeded, writeApp } from "../harness/index.js";

const utf16 = (text: string) => Buffer.from(text, "utf16le");

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
});

describe(".env", () => {
  const text = 'FIRST_KEY=größe\n# A comment\nSECOND_KEY="two words"\nSET_KEY=file\n';

  test.for<[string, string | Buffer]>([
    ["a byte order mark", `\uFEFF${text}`],
    ["CRLF", text.replaceAll("\n", "\r\n")],
    ["lines of spaces", text.replaceAll("\n", "\n  \n")],
    ["CR", text.replaceAll("\n", "\r")],
    ["UTF-16", utf16(`\uFEFF${text}`)],
    ["big-endian UTF-16", utf16(`\uFEFF${text}`).swap16()],
    ["UTF-16 and no mark", utf16(text)],
  ])("reads the same with %s", ([, content]) => {
    vi.stubEnv("FIRST_KEY", undefined).stubEnv("SECOND_KEY", undefined).stubEnv("SET_KEY", "set");
    loadEnvFile(createProject({ ".env": content }).path(".env"));
    expect(process.env).toMatchObject({
      FIRST_KEY: "größe",
      SECOND_KEY: "two words",
      SET_KEY: "set",
    });
  });

  test("gives `db push` and the app one database, even before anything is generated", async () => {
    const env = '\uFEFFDATABASE_URL="file:./named.db?connection_limit=1&socket_timeout=5"\r\n';
    const schema = "model Note {\n id Int @id\n}";
    const config = '{ uploads: { dir: "files" } }';
    const app = writeApp({ database: "sqlite", schema, config, files: { ".env": env } });
    succeeded(await app.routes("db", "push"));
    const api = await app.start({ env: { UPLOADS_VOLUME: app.path("uploads") } });
    expect((await api.post("/api/notes", { body: { id: 1 } })).status).toBe(201);
    expect([app.exists("named.db"), app.exists("dev.db")]).toEqual([true, false]);
    expect(api.logs).toMatch(/files, and will be lost with this container/);
    expect(app.list("src/generated/lib/database").join()).not.toMatch(/mysql|postgresql/);
  });
});

describe("DATABASE_URL", () => {
  const limits = { connectTimeoutMs: 3000, timeoutMs: 10_000 };
  const read = {
    postgresql: (query: string) =>
      readPostgresqlUrl({ url: `postgresql://u:secret@db/app?${query}`, ...limits }),
    mysql: (query: string) =>
      mysqlConfig({ url: `mysql://u:p%40ss@[::1]/app?${query}`, ...limits }),
    sqlite: (query: string) => withoutPrismaParameters({ url: `file:./dev.db?${query}` }),
  };

  test.for([
    ["postgresql", "connection_limit=0"],
    ["postgresql", "pool_timeout=soon"],
    ["postgresql", "sslmode=requier"],
    ["postgresql", "sslcert=missing.pem"],
    ["postgresql", "sslidentity=package.json"],
    ["postgresql", "channel_binding=require"],
    ["mysql", "sslaccept=yes"],
    ["mysql", "ssl-mode=PREFERRED"],
    ["mysql", 'ssl={"rejectUnauthorized":true}'],
    ["mysql", "useSSL=true"],
    ["mysql", "tls=true"],
    ["mysql", "max_connection_lifetime=60"],
    ["mysql", "prefer_socket=true"],
    ["sqlite", "pool_timeout=5"],
  ] as const)("on %s, %s is refused by name", ([database, query]) => {
    expect(() => read[database](query)).toThrow(`In DATABASE_URL, \`${query.split("=")[0]}\` `);
  });

  test("the driver's own parameters still reach it", () => {
    const { connectionString } = read.postgresql("application_name=shop&connection_limit=2");
    expect(connectionString).toBe("postgresql://u:secret@db/app?application_name=shop");
    expect(
      read.mysql("compress=false&allowPublicKeyRetrieval=true&socket=(/run/db)"),
    ).toMatchObject({
      host: "::1",
      password: "p@ss",
      compress: false,
      allowPublicKeyRetrieval: true,
      socketPath: "/run/db",
    });
  });

  test.for([
    ["sslmode=require", true],
    ["sslmode=require&uselibpqcompat=true", false],
    ["sslmode=prefer", false],
    ["sslmode=prefer&sslaccept=strict", true],
    ["sslmode=verify-full&sslrootcert=system", true],
  ] as const)("with %s, the check of the certificate is %s", ([query, rejectUnauthorized]) => {
    expect(read.postgresql(query).tls?.options).toEqual({ rejectUnauthorized });
  });
});

describe("a body that takes over five minutes", () => {
  /** Sends a chunk each minute of a faked clock, for ten minutes, and gives all that came back. */
  async function upload(path: string, chunkSize: (minute: number) => number) {
    const app = express();
    app.post("/read", (req, res) => void req.resume().on("end", () => res.sendStatus(201)));
    app.post("/refused", (_req, res) => void res.sendStatus(401));
    const server = serverFor(app).listen(0, "127.0.0.1");
    onTestFinished(() => void server.close().closeAllConnections());
    expect([server.requestTimeout, server.headersTimeout]).toEqual([0, 60_000]);
    await once(server, "listening");
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });

    const sizes = Array.from({ length: 10 }, (_, minute) => chunkSize(minute));
    const length = sizes.reduce((sum, size) => sum + size) + 1;
    const client = connect((server.address() as AddressInfo).port, "127.0.0.1").setNoDelay();
    let answer = "";
    client.on("data", (chunk) => (answer += chunk)).on("error", () => {});
    const closed = new Promise((resolve) => client.on("close", resolve));
    client.write(`POST ${path} HTTP/1.1\r\nHost: app\r\nContent-Length: ${length}\r\n\r\n`);
    const [{ socket }] = await once(server, "request");
    for (const size of sizes) {
      const expected = socket.bytesRead + size;
      client.write("x".repeat(size));
      do await new Promise(setImmediate);
      while (socket.bytesRead < expected && !socket.destroyed);
      vi.advanceTimersByTime(60_000);
    }
    const wasCut = socket.destroyed;
    client.end("x");
    await closed;
    return [answer.slice(9, 12), wasCut];
  }

  test("is read to its end while it keeps coming", async () => {
    expect(await upload("/read", () => 2000)).toEqual(["201", false]);
  });

  test("gets a 408 when it stalls or trickles", async () => {
    expect(await upload("/read", (minute) => (minute < 7 ? 2000 : 0))).toEqual(["408", true]);
    expect(await upload("/read", () => 1)).toEqual(["408", true]);
  });

  test("is cut off when it has been answered already", async () => {
    expect(await upload("/refused", () => 2000)).toEqual(["401", true]);
  });
});
