import { timingSafeEqual } from "node:crypto";
import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { hashing, hashPassword, isCurrent, parseHash } from "../password.js";
import { saltOf } from "./stamp.js";

const BCRYPT = /^\$2[aby]\$\d\d\$[./A-Za-z0-9]{53}$/;

// bcryptjs is plain JavaScript, which would hold up every other request if it ran on this thread.
const BCRYPT_WORKER = `
  const { parentPort, workerData: { library, password, hash } } = require("node:worker_threads");
  parentPort.postMessage(require(library).compareSync(password, hash));
`;

/**
 * Undefined for a wrong password. For the right one, the hash to keep: the stored one, or one of
 * today's kind in place of an older.
 */
type Verify = (password: string, stored: string | null | undefined) => Promise<string | undefined>;

/** `library` is the path of bcryptjs. */
export function passwordVerifier(library: string): Verify {
  async function matchesBcrypt(password: string, hash: string): Promise<boolean> {
    const workerData = { library, password, hash };
    const worker = new Worker(BCRYPT_WORKER, { eval: true, execArgv: [], workerData });
    const [isMatch] = (await once(worker, "message")) as [boolean];
    return isMatch;
  }

  async function matchesOlder(password: string, stored: string): Promise<boolean> {
    if (BCRYPT.test(stored)) return hashing(() => matchesBcrypt(password, stored));
    const parsed = parseHash(stored);
    return !!parsed && isSame(await hashPassword(password, parsed.salt, parsed.cost), stored);
  }

  return async (password, stored) => {
    // This is done for an unknown name too, so that the time taken does not tell it from a known one.
    const current = hashPassword(password, saltOf(stored ?? ""));
    if (stored && isCurrent(stored)) return isSame(await current, stored) ? stored : undefined;
    const [hash, isMatch] = await Promise.all([current, matchesOlder(password, stored ?? "")]);
    return isMatch ? hash : undefined;
  };
}

function isSame(a: string, b: string): boolean {
  return a.length === b.length && timingSafeEqual(Buffer.from(a), Buffer.from(b));
}
