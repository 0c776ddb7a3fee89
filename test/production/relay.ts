import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { onCleanUp } from "../harness/index.js";

/** A loopback TCP proxy in front of one of the tests' servers, which fails when told to. */
export class Relay {
  /** The server's URL, with the relay's port. */
  url = "";
  readonly #sockets = new Set<Socket>();
  readonly #silenced = new WeakSet<Socket>();
  readonly #server = createServer((client) => this.#accept(client));
  #isSilent = false;
  #trap?: { text: string; action: () => void };

  constructor(readonly target: URL) {}

  static async to(url: string) {
    const relay = new Relay(new URL(url));
    await once(relay.#server.listen(0, "127.0.0.1"), "listening");
    const { port } = relay.#server.address() as AddressInfo;
    relay.url = Object.assign(new URL(url), { port }).href;
    onCleanUp(() => relay.refuse());
    return relay;
  }

  /** Closes every connection, as a server does that ends. */
  cut() {
    for (const socket of this.#sockets) socket.destroy();
  }

  reset() {
    for (const socket of this.#sockets) socket.resetAndDestroy();
  }

  refuse() {
    this.#server.close();
    this.cut();
  }

  /** Drops all bytes. Connections that are open by the time of `restore` stay dead. */
  hang() {
    this.#isSilent = true;
    for (const socket of this.#sockets) this.#silenced.add(socket);
  }

  async restore() {
    this.#isSilent = false;
    if (this.#server.listening) return;
    await once(this.#server.listen(Number(new URL(this.url).port), "127.0.0.1"), "listening");
  }

  /** Acts once, just before `text` would reach the server. */
  before(text: string, action: () => void) {
    this.#trap = { text, action };
  }

  #accept(client: Socket) {
    const server = connect(Number(this.target.port), this.target.hostname);
    client.on("data", (chunk) => {
      const trap = this.#trap;
      if (!trap || !chunk.includes(trap.text)) return;
      this.#trap = undefined;
      trap.action();
    });
    this.#pass(client, server);
    this.#pass(server, client);
  }

  #pass(from: Socket, to: Socket) {
    this.#sockets.add(from.setNoDelay());
    if (this.#isSilent) this.#silenced.add(from);
    from.on("data", (chunk) => this.#silenced.has(from) || to.write(chunk));
    from.on("error", () => {});
    from.on("close", () => {
      this.#sockets.delete(from);
      to.destroy();
    });
  }
}
