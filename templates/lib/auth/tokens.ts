import { webcrypto } from "node:crypto";
import { errors, jwtVerify, SignJWT } from "jose";
import { keyText } from "../keys.js";
import { checkSecret, readSecret } from "./secret.js";

export interface Claims {
  /** The values of the user's key, as text. */
  key: string[];
  stamp: string;
}

const ALGORITHM = "HS256";
const MOST_REMEMBERED = 5000;

// At start, so that a server with a weak secret never listens.
checkSecret();

let imported: Promise<webcrypto.CryptoKey> | undefined;

/** Read on first use, by when the app has loaded its .env. */
function signingKey(): Promise<webcrypto.CryptoKey> {
  return (imported ??= webcrypto.subtle.importKey(
    "raw",
    new TextEncoder().encode(readSecret()),
    { name: "HMAC", hash: "SHA-256" },
    false,
    ["sign", "verify"],
  ));
}

export async function signToken(key: unknown[], stamp: string, seconds: number): Promise<string> {
  return new SignJWT({ stamp })
    .setProtectedHeader({ alg: ALGORITHM, typ: "JWT" })
    .setSubject(key.map((value) => encodeURIComponent(keyText(value))).join("/"))
    .setIssuedAt()
    .setExpirationTime(`${seconds}s`)
    .sign(await signingKey());
}

/** Tokens whose signature has been checked. Whether their account still stands is never kept. */
const verified = new Map<string, Claims & { expiresAt: number }>();

/** Undefined for a token that is malformed, forged or expired. */
export async function verifyToken(token: string): Promise<Claims | undefined> {
  const known = verified.get(token);
  if (known) return Date.now() < known.expiresAt ? known : undefined;
  try {
    const { payload } = await jwtVerify(token, await signingKey(), { algorithms: [ALGORITHM] });
    const { sub, stamp, exp } = payload;
    if (typeof sub !== "string" || typeof stamp !== "string" || !exp) return undefined;
    const claims = { key: sub.split("/").map(decodeURIComponent), stamp, expiresAt: exp * 1000 };
    if (verified.size >= MOST_REMEMBERED) verified.clear();
    verified.set(token, claims);
    return claims;
  } catch (error) {
    if (error instanceof errors.JOSEError) return undefined;
    throw error;
  }
}
