import { fork } from "node:child_process";
import { createRequire } from "node:module";
import { delimiter } from "node:path";
import { fileURLToPath } from "node:url";
import type { Job, Report, Schemas } from "./protocol.js";

export interface Failure {
  message: string;
  stack?: string;
}

interface Outcome {
  /** In the order of the job's modules, up to the one that failed. */
  schemas: Schemas[];
  failure?: Failure;
}

const DEFAULT_TIMEOUT_SECONDS = 30;
const MOST_OUTPUT = 1000;

/** Runs the job in a process of its own, which is gone when this resolves. */
export function runChild(root: string, job: Job): Promise<Outcome> {
  const seconds = Number(process.env.ROUTES_LOAD_TIMEOUT) || DEFAULT_TIMEOUT_SECONDS;
  // Our bundle finds the app's class-validator this way, wherever the CLI is installed.
  const folders = createRequire(`${root}/package.json`).resolve.paths("class-validator") ?? [];
  const child = fork(fileURLToPath(new URL("./validators/child.js", import.meta.url)), {
    cwd: root,
    env: { ...process.env, NODE_PATH: folders.join(delimiter) },
    execArgv: ["--enable-source-maps", "--no-warnings"],
    stdio: ["ignore", "ignore", "pipe", "ipc"],
  });
  const schemas: Schemas[] = [];
  let printed = "";
  child.stderr?.on("data", (chunk) => (printed = (printed + String(chunk)).slice(-MOST_OUTPUT)));

  return new Promise((resolve) => {
    const finish = (failure?: Failure): void => {
      clearTimeout(timer);
      child.removeAllListeners("message").kill("SIGKILL");
      child.stderr?.destroy();
      resolve({ schemas, failure });
    };
    const timer = setTimeout(
      () => finish({ message: `It was still loading after ${seconds} seconds.` }),
      seconds * 1000,
    );
    child.on("message", (message: Partial<Report> | null) => {
      const report = message?.validator;
      if (!report) return;
      if ("failure" in report) return finish({ message: report.failure, stack: report.stack });
      if (schemas.push(report.schemas) === job.modules.length) finish();
      else timer.refresh();
    });
    child.on("error", finish);
    child.on("close", (code, signal) => {
      finish({
        message: `It ended the process (${signal ?? `exit code ${code}`}). ${printed}`.trim(),
      });
    });
    child.send(job);
  });
}
