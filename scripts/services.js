/**
 * Throwaway PostgreSQL, MariaDB and Redis servers for tests and benchmarks.
 *
 *     node scripts/services.js npm test    runs a command with TEST_<SERVICE>_URL set for each
 *     node scripts/services.js             prints those variables, and runs until Ctrl+C
 *
 * SERVICES=postgresql,redis starts only some. From code: `await startService("postgresql")`.
 */
import { execFileSync, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import * as fs from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

const HOST = "127.0.0.1";
const START_LIMIT_MS = 120_000;
/** PostgreSQL and MariaDB refuse to run as root. */
const OWNER = process.getuid?.() === 0 ? { uid: 65_534, gid: 65_534 } : {};

const words = (text) => text.trim().split(/\s+/);

/** Each `prepare` fills the folder and returns the server's arguments. None waits for the disk. */
const SERVICES = {
  postgresql: {
    program: "postgres",
    debianPackage: "postgresql",
    ready: /ready to accept connections/,
    url: (address, password) => `postgresql://postgres:${password}@${address}/postgres`,
    prepare({ port, password, run, write }) {
      write("password", password);
      run(
        "initdb",
        "-D data -U postgres -A password --pwfile=password -E UTF8 --locale=C.UTF-8 -N",
      );
      return `-D data -h ${HOST} -p ${port} -c unix_socket_directories= -c max_connections=300
        -c fsync=off -c synchronous_commit=off -c full_page_writes=off -c jit=off`;
    },
    stopSignal: "SIGQUIT",
  },
  mysql: {
    program: "mariadbd",
    debianPackage: "mariadb-server",
    ready: /ready for connections/,
    url: (address, password) => `mysql://tests:${password}@${address}/mysql`,
    prepare({ folder, port, password, run, write }) {
      const common = `--no-defaults --datadir=${folder}/data --innodb-log-file-size=16M`;
      run("mariadb-install-db", `${common} --skip-test-db --skip-name-resolve`);
      write("init.sql", `GRANT ALL ON *.* TO tests@'${HOST}' IDENTIFIED BY '${password}';\n`);
      return `${common} --bind-address=${HOST} --port=${port} --socket=${folder}/socket
        --init-file=${folder}/init.sql --skip-name-resolve --max-connections=300
        --character-set-server=utf8mb4 --collation-server=utf8mb4_unicode_ci
        --innodb-flush-log-at-trx-commit=0 --innodb-doublewrite=0 --innodb-file-per-table=0
        --innodb-flush-method=nosync --debug-no-sync`;
    },
    stopSignal: "SIGKILL",
  },
  redis: {
    program: "redis-server",
    debianPackage: "redis-server",
    ready: /Ready to accept connections/,
    url: (address, password) => `redis://default:${password}@${address}`,
    prepare: ({ port, password }) => `--bind ${HOST} --port ${port} --requirepass ${password}`,
    stopSignal: "SIGKILL",
  },
};

/** Debian keeps the servers off a user's PATH. */
function locate(program, debianPackage) {
  const postgres = "/usr/lib/postgresql";
  const versions = fs.existsSync(postgres) ? fs.readdirSync(postgres).sort((a, b) => b - a) : [];
  const folders = versions.map((version) => join(postgres, version, "bin"));
  const path = [...folders, ...(process.env.PATH ?? "").split(delimiter), "/usr/sbin"]
    .map((folder) => join(folder, program))
    .find((candidate) => fs.existsSync(candidate));
  if (path) return path;
  throw new Error(`${program} is not installed. On Debian: apt-get install ${debianPackage}`);
}

async function freePort() {
  const probe = createServer().listen(0, HOST);
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return port;
}

/** Goes by the server's own word: whatever answers on the port could be someone else's. */
function untilReady(child, ready) {
  return new Promise((resolve, reject) => {
    let log = "";
    const fail = () => reject(new Error(`${child.spawnfile} did not start:\n${log}`));
    setTimeout(fail, START_LIMIT_MS).unref();
    child.on("error", reject).on("close", fail);
    const read = (chunk) => {
      log = (log + chunk).slice(-10_000);
      if (ready.test(log)) resolve();
    };
    child.stdout.on("data", read);
    child.stderr.on("data", read);
  });
}

/**
 * Starts a server in a temporary folder, on a free loopback port and with a random password.
 * @param {"postgresql" | "mysql" | "redis"} name
 * @param {{ files?: Record<string, string>, args?: string }} [extra] Private files for its folder, and more arguments.
 * @returns {Promise<{ url: string, stop(): Promise<void> }>}
 */
export async function startService(name, { files = {}, args = "" } = {}) {
  if (!Object.hasOwn(SERVICES, name)) {
    throw new Error(
      `There is no service ${name}. Choose from ${Object.keys(SERVICES).join(", ")}.`,
    );
  }
  const { program, debianPackage, prepare, ready, url, stopSignal } = SERVICES[name];
  const server = locate(program, debianPackage);
  const folder = fs.mkdtempSync(join(tmpdir(), `create-routes-${name}-`));
  const options = { ...OWNER, cwd: folder, env: { PATH: process.env.PATH }, stdio: "pipe" };
  const remove = () => fs.rmSync(folder, { recursive: true, force: true, maxRetries: 10 });
  let child;
  let ended;
  const kill = () => child?.kill(stopSignal);
  const stop = async () => {
    process.off("exit", kill);
    kill();
    await ended;
    remove();
  };
  try {
    if (OWNER.uid) fs.chownSync(folder, OWNER.uid, OWNER.gid);
    const [port, password] = [await freePort(), randomBytes(12).toString("hex")];
    const run = (tool, args) => execFileSync(locate(tool, debianPackage), words(args), options);
    const write = (file, text) => fs.writeFileSync(join(folder, file), text);
    for (const [file, text] of Object.entries(files)) {
      fs.writeFileSync(join(folder, file), text, { mode: 0o600 });
      if (OWNER.uid) fs.chownSync(join(folder, file), OWNER.uid, OWNER.gid);
    }
    const usual = prepare({ folder, port, password, run, write });
    child = spawn(server, words(`${usual} ${args}`), options);
    ended = once(child, "close").catch(() => {});
    process.on("exit", kill);
    await untilReady(child, ready);
    return { url: url(`${HOST}:${port}`, password), stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

async function main([command, ...args]) {
  const signalled = Promise.race(["SIGINT", "SIGTERM", "SIGHUP"].map((s) => once(process, s)));
  const running = [];
  try {
    const env = {};
    for (const name of process.env.SERVICES?.split(",") ?? Object.keys(SERVICES)) {
      running.push(await startService(name));
      env[`TEST_${name.toUpperCase()}_URL`] = running.at(-1).url;
    }
    if (!command) {
      for (const [name, url] of Object.entries(env)) console.log(`export ${name}=${url}`);
      await signalled;
      return 0;
    }
    const child = spawn(command, args, { stdio: "inherit", env: { ...process.env, ...env } });
    void signalled.then(() => child.kill());
    return (await once(child, "exit"))[0] ?? 1;
  } catch (error) {
    console.error(error.message);
    return 1;
  } finally {
    await Promise.all(running.map(({ stop }) => stop()));
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  process.exitCode = await main(process.argv.slice(2));
}
