import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { execa } from "execa";
import { listFiles } from "../../packages/cli/src/scaffold/layers.js";
import { onCleanUp } from "./clean-up.js";

export const checkout = fileURLToPath(new URL("../..", import.meta.url));

export type FileMap = Record<string, string | Uint8Array>;
export type Env = Record<string, string | undefined>;

export interface Run {
  exitCode: number | undefined;
  stdout: string;
  stderr: string;
  /** Both streams, interleaved. */
  output: string;
}

const APP_SETTING = /^(PORT|HOST|DATABASE_\w+|JWT_SECRET|REDIS_URL|LOG_LEVEL|NODE_ENV|NODE_PATH)$/;
const RUNNER_SETTING = /^(VITEST|FORCE_COLOR|INIT_CWD|npm_(package|lifecycle|config_local_prefix))/;

/** The developer's own settings, above all a real DATABASE_URL, must not reach a test app. */
function inheritedEnv(): Env {
  const kept = Object.entries(process.env).filter(
    ([name]) => !APP_SETTING.test(name) && !RUNNER_SETTING.test(name),
  );
  return { ...Object.fromEntries(kept), NO_COLOR: "1", CHECKPOINT_DISABLE: "1" };
}

export function temporaryFolder() {
  const folder = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "create-routes-")));
  if (process.env.KEEP_TEST_APPS) console.log(`Keeping ${folder}`);
  else onCleanUp(() => fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  return folder;
}

export function succeeded(run: Run): Run {
  if (run.exitCode !== 0) throw new Error(`Exit code ${run.exitCode}:\n${run.output}`);
  return run;
}

/** A folder in which commands run. Paths are relative to it. */
export class Project {
  /** Added to the environment of every command and server. */
  env: Env = {};

  constructor(readonly root: string) {}

  path(path: string) {
    return join(this.root, path);
  }

  read(path: string) {
    return fs.readFileSync(this.path(path), "utf8");
  }

  exists(path: string) {
    return fs.existsSync(this.path(path));
  }

  /** The files below a folder, relative to it and sorted. */
  list(folder: string) {
    return listFiles(this.path(folder));
  }

  write(path: string, content: string | Uint8Array) {
    fs.mkdirSync(dirname(this.path(path)), { recursive: true });
    fs.writeFileSync(this.path(path), content);
  }

  writeAll(files: FileMap) {
    for (const [path, content] of Object.entries(files)) this.write(path, content);
  }

  remove(path: string) {
    fs.rmSync(this.path(path), { recursive: true, force: true });
  }

  /** Lends the checkout's packages to the project. Never run `npm install` in it afterwards. */
  linkModules() {
    fs.symlinkSync(join(checkout, "node_modules"), this.path("node_modules"), "junction");
  }

  /** Starts a program and returns its execa process, which is killed when the test file ends. */
  spawn(program: string, args: string[], env: Env = {}) {
    const child = execa(program, args, {
      cwd: this.root,
      env: { ...inheritedEnv(), ...this.env, ...env },
      extendEnv: false,
      stdin: "ignore",
      all: true,
      reject: false,
      // A server gets all the time that its own shutdown allows.
      forceKillAfterDelay: false,
    });
    onCleanUp(() => child.kill("SIGKILL") && child);
    return child;
  }

  /** Runs a program to its end. A failure is a result, not an exception. */
  async run(program: string, args: string[], env: Env = {}): Promise<Run> {
    const { exitCode, stdout, stderr, all } = await this.spawn(program, args, env);
    return { exitCode, stdout, stderr, output: all };
  }

  routes(...args: string[]) {
    return this.run(process.execPath, [bin("routes"), ...args]);
  }

  createRoutes(...args: string[]) {
    return this.run(process.execPath, [bin("create-routes"), ...args]);
  }
}

export function bin(name: "routes" | "create-routes") {
  return join(checkout, `packages/cli/bin/${name}.js`);
}

/** A temporary folder that holds these files and nothing else. */
export function createProject(files: FileMap = {}) {
  const project = new Project(temporaryFolder());
  project.writeAll(files);
  return project;
}
