import { z } from "zod";
import { HttpError, invalid } from "../http-error.js";
import { MAX_PASSWORD_LENGTH, MIN_PASSWORD_LENGTH } from "../password.js";

/** Room for any email address, and little enough for any database's index. */
export function username<T>(field: z.ZodType<T, string>): z.ZodType<T, string> {
  return z.string().min(1).max(320).pipe(field);
}

/** A password to check. It may be from before there was a minimum length. */
export const givenPassword = z.string().min(1).max(MAX_PASSWORD_LENGTH);

export const newPassword = z
  .string()
  .min(MIN_PASSWORD_LENGTH, `Expected at least ${MIN_PASSWORD_LENGTH} characters.`)
  .max(MAX_PASSWORD_LENGTH);

/** The same for an unknown name as for a wrong password. */
export function wrongLogin(): HttpError {
  return new HttpError(401, "WrongCredentials", "The name or the password is wrong.");
}

/** Not a 401, which would tell a client that its token has ended. */
export function wrongPassword(): HttpError {
  return invalid("currentPassword", "This is not the current password.");
}
