import type { EventEmitter } from "node:events";
import type { Socket } from "node:net";
import type { PrismaPg } from "@prisma/adapter-pg";

// An app depends on the adapter and not on pg, so pg's types are reached through the adapter's.
export type Adapter = Awaited<ReturnType<PrismaPg["connect"]>>;
export type Pool = ReturnType<Adapter["underlyingDriver"]>;
export type PoolConfig = Exclude<ConstructorParameters<typeof PrismaPg>[0], string | Pool>;

/** What is used of pg's client, some of which its types leave out. */
export interface Client extends EventEmitter {
  host: string;
  port: number;
  processID: number;
  secretKey: number;
  readyForQuery: boolean;
  connection: EventEmitter & { stream: Socket };
  query<Row>(sql: string): Promise<{ rows: Row[] }>;
  escapeIdentifier(name: string): string;
}
