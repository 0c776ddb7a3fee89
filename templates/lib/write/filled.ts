import { forbidden } from "../http-error.js";

/** For a required field that is filled from the caller's or the parent's, which may be empty. */
export function filled<T>(value: T | null | undefined, field: string): T {
  if (value === null || value === undefined) throw forbidden(`There is no value for ${field}.`);
  return value;
}
