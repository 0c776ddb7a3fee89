import { randomBytes, scrypt } from "node:crypto";
import { queueOf } from "./auth/queue.js";
import { invalid } from "./http-error.js";

export const MIN_PASSWORD_LENGTH = 8;
export const MAX_PASSWORD_LENGTH = 1024;

/** scrypt's settings, with N as a power of two. They are stored in each hash, so they can rise. */
export interface Cost {
  ln: number;
  r: number;
  p: number;
}

const COST: Cost = { ln: 14, r: 8, p: 5 };
const FORMAT = /^\$scrypt\$v=1\$ln=(\d+),r=(\d+),p=(\d+)\$([\w-]{22})\$[\w-]{43}$/;

/** Node has four threads for such work. Two stay free for files, DNS and compression. */
export const hashing = queueOf(2);
/** Signups and the rows of bulk writes wait here, so that logins need not queue behind them all. */
const writes = queueOf(2);

export function parseHash(hash: string): { salt: string; cost: Cost } | undefined {
  const [, ln, r, p, salt] = FORMAT.exec(hash) ?? [];
  return salt ? { salt, cost: { ln: Number(ln), r: Number(r), p: Number(p) } } : undefined;
}

export function isCurrent(hash: string): boolean {
  const cost = parseHash(hash)?.cost;
  return cost?.ln === COST.ln && cost.r === COST.r && cost.p === COST.p;
}

/** A hash of the form `$scrypt$v=1$ln=14,r=8,p=5$<salt>$<key>`, made off the event loop. */
export async function hashPassword(
  password: string,
  salt = randomBytes(16).toString("base64url"),
  { ln, r, p }: Cost = COST,
): Promise<string> {
  const options = { N: 2 ** ln, r, p, maxmem: 256 * r * (2 ** ln + p) };
  // Keyboards differ in how they compose an accented letter.
  const text = password.normalize("NFKC");
  const key = await hashing(
    () =>
      new Promise<Buffer>((resolve, reject) => {
        scrypt(text, salt, 32, options, (error, bytes) => (error ? reject(error) : resolve(bytes)));
      }),
  );
  return `$scrypt$v=1$ln=${ln},r=${r},p=${p}$${salt}$${key.toString("base64url")}`;
}

/** The data of a write, with the password in `field` replaced by its hash. */
export async function withHashed<Data extends object>(data: Data, field: string): Promise<Data> {
  const given = (data as Record<string, unknown>)[field];
  // An interceptor may have used Prisma's long form.
  const password = typeof given === "object" && given && "set" in given ? given.set : given;
  if (password === undefined || password === null) return data;
  if (typeof password !== "string" || password === "" || password.length > MAX_PASSWORD_LENGTH) {
    throw invalid(field, `Expected a password of 1 to ${MAX_PASSWORD_LENGTH} characters.`);
  }
  return { ...data, [field]: await writes(() => hashPassword(password)) };
}
