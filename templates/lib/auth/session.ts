import { parse as parseCookies } from "cookie";
import type { CookieOptions, Request, Response } from "express";
import { isProduction } from "./secret.js";
import type { Claims } from "./tokens.js";
import { verifyToken } from "./tokens.js";

const COOKIE = "access_token";
const BEARER = /^Bearer(?: +|$)/i;
const SAFE_METHODS = new Set(["GET", "HEAD", "OPTIONS"]);

type AnyResponse = Omit<Response, "locals">;

function cookieOptions(): CookieOptions {
  return { httpOnly: true, sameSite: "lax", secure: isProduction(), path: "/" };
}

/**
 * Whether a browser sent this for a page of another origin. An origin that the app's CORS
 * middleware has let in with credentials counts as the app's own.
 */
function isCrossSite({ headers, host }: Request, res: AnyResponse): boolean {
  const { origin, "sec-fetch-site": site } = headers;
  const isInvited =
    origin !== undefined &&
    res.getHeader("Access-Control-Allow-Origin") === origin &&
    res.getHeader("Access-Control-Allow-Credentials") === "true";
  if (isInvited) return false;
  if (site !== undefined) return site !== "same-origin" && site !== "none";
  // Browsers send one of the two headers with every write. Other clients cannot be tricked into one.
  return origin !== undefined && !(URL.canParse(origin) && new URL(origin).host === host);
}

/** The claims of the Bearer token, or else of the cookie. */
export async function readClaims(req: Request, res: Response): Promise<Claims | undefined> {
  const { authorization = "", cookie } = req.headers;
  if (BEARER.test(authorization)) return verifyToken(authorization.replace(BEARER, ""));
  const token = cookie && parseCookies(cookie)[COOKIE];
  if (!token) return undefined;
  if (SAFE_METHODS.has(req.method) || !isCrossSite(req, res)) return verifyToken(token);
  res.locals.isCrossSite = true;
  return undefined;
}

/** Hands the token to a browser too, unless another site could thereby log it in as someone else. */
export function setTokenCookie(res: AnyResponse, token: string, seconds: number): void {
  res.setHeader("Cache-Control", "no-store");
  if (isCrossSite(res.req, res)) return;
  // At the last moment, because an after-interceptor may still refuse the login.
  const writeHead = res.writeHead.bind(res) as (...args: unknown[]) => Response;
  res.writeHead = (status: number, ...rest: unknown[]) => {
    if (status < 400) res.cookie(COOKIE, token, { ...cookieOptions(), maxAge: seconds * 1000 });
    return writeHead(status, ...rest);
  };
}

export function clearTokenCookie(res: AnyResponse): void {
  res.clearCookie(COOKIE, cookieOptions());
}
