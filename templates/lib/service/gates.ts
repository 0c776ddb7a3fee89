import { forbidden, unauthorized } from "../http-error.js";
import type { Access } from "./access.js";

// The rules that ask only who the caller is.

export function forUsers(user: unknown): Access<never> {
  if (!user) throw unauthorized();
  return {};
}

export function onlyFor<User>(
  test: (user: User) => boolean,
): (user: User | undefined) => Access<never> {
  return (user) => {
    if (!user) throw unauthorized();
    if (!test(user)) throw forbidden();
    return {};
  };
}

export function forNobody(user: unknown): never {
  throw user ? forbidden() : unauthorized();
}

/** As `forNobody`, in an app without login. */
export function closed(): never {
  throw forbidden();
}
