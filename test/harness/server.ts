import type { Contract } from "./contract.js";
import type { Project } from "./project.js";

export interface RequestOptions {
  /** A string, bytes, a Blob, FormData or URLSearchParams goes as it is, and all else as JSON. */
  body?: unknown;
  token?: string;
  headers?: Record<string, string>;
  /** `false` skips the check against the OpenAPI document. */
  contract?: boolean;
}

export interface Reply {
  status: number;
  headers: Headers;
  /** The parsed JSON, or undefined for any other content. */
  body: any;
  text: string;
}

type Child = ReturnType<Project["spawn"]>;

const RAW_BODIES = [Uint8Array, Blob, FormData, URLSearchParams];

/** A running app, and a client for it. */
export class Server {
  url = "";
  /** All that the process has printed. */
  logs = "";

  constructor(
    readonly child: Child,
    readonly contract?: Contract,
  ) {
    child.all.on("data", (chunk) => (this.logs += chunk));
  }

  static async start(child: Child, contract?: Contract) {
    const server = new Server(child, contract);
    server.url = (await server.waitForLog(/Listening on (http:\S+)\s/))[1]!;
    return server;
  }

  /** Resolves when the logs match, and rejects if the process ends first. */
  waitForLog(pattern: RegExp) {
    return new Promise<RegExpExecArray>((resolve, reject) => {
      const look = () => {
        const match = pattern.exec(this.logs);
        if (!match) return;
        this.child.all.off("data", look);
        resolve(match);
      };
      this.child.all.on("data", look);
      look();
      void this.child.then(() => reject(new Error(`Ended before ${pattern}:\n${this.logs}`)));
    });
  }

  async request(method: string, path: string, options: RequestOptions = {}): Promise<Reply> {
    const headers = new Headers(options.headers);
    if (options.token) headers.set("authorization", `Bearer ${options.token}`);
    const isRaw = RAW_BODIES.some((kind) => options.body instanceof kind);
    const body: any =
      isRaw || typeof options.body === "string" ? options.body : JSON.stringify(options.body);
    if (typeof body === "string" && !headers.has("content-type")) {
      headers.set("content-type", "application/json");
    }

    const url = new URL(this.url + path);
    const response = await fetch(url, { method, headers, body, redirect: "manual" });
    const { status } = response;
    const text = await response.text();
    const isJson = text !== "" && /[/+]json\b/.test(response.headers.get("content-type") ?? "");
    const reply = { status, headers: response.headers, text, body: undefined };
    if (!isJson) return reply;

    reply.body = JSON.parse(text);
    const fault =
      options.contract !== false && this.contract?.fault(method, url, status, reply.body);
    if (fault) {
      const logs = status >= 500 ? `\n${this.logs.slice(-2000)}` : "";
      throw new Error(`OpenAPI drift: ${fault}\n${method} ${path}\n${text.slice(0, 1000)}${logs}`);
    }
    return reply;
  }

  get = (path: string, options?: RequestOptions) => this.request("GET", path, options);
  post = (path: string, options?: RequestOptions) => this.request("POST", path, options);
  put = (path: string, options?: RequestOptions) => this.request("PUT", path, options);
  patch = (path: string, options?: RequestOptions) => this.request("PATCH", path, options);
  delete = (path: string, options?: RequestOptions) => this.request("DELETE", path, options);

  /** Signals the process, waits for its end, and returns its exit code. */
  async stop(signal: NodeJS.Signals = "SIGTERM") {
    this.child.kill(signal);
    return (await this.child).exitCode;
  }
}
