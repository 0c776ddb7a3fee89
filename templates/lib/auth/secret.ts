import { randomBytes } from "node:crypto";

const MIN_LENGTH = 32;
const MIN_DISTINCT_CHARACTERS = 8;
const PLACEHOLDER = /(change|replace).?(me|this|it)|your.{0,12}secret|placeholder/i;
const ADVICE = `Make one with: node -p "crypto.randomBytes(32).toString('hex')"`;

export function isProduction(): boolean {
  return process.env.NODE_ENV === "production";
}

function weakness(secret: string): string | undefined {
  if (secret === "") return "is not set";
  if (secret.length < MIN_LENGTH) return `has fewer than ${MIN_LENGTH} characters`;
  const isRepeated = (secret + secret).indexOf(secret, 1) < MIN_LENGTH / 2;
  const isGuessable =
    isRepeated || new Set(secret).size < MIN_DISTINCT_CHARACTERS || PLACEHOLDER.test(secret);
  return isGuessable ? "is easy to guess" : undefined;
}

/** Throws in production unless `JWT_SECRET` is strong. */
export function checkSecret(): void {
  const fault = isProduction() && weakness(process.env.JWT_SECRET ?? "");
  if (fault) throw new Error(`JWT_SECRET ${fault}, and production needs a strong one. ${ADVICE}`);
}

/** `JWT_SECRET`, or in development a random one. A fixed fallback would let anyone forge tokens. */
export function readSecret(): string {
  checkSecret();
  const secret = process.env.JWT_SECRET;
  if (!secret)
    console.warn(`JWT_SECRET is not set, so logins end when the server stops. ${ADVICE}`);
  return secret || randomBytes(32).toString("hex");
}
