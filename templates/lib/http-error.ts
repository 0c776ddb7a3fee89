export interface Issue {
  /** Dotted, such as `tags.connect.0`. Empty for the input as a whole. */
  path: string;
  message: string;
}

/** Throw it from any handler or interceptor to answer `{ code, message }` with its status. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
    readonly issues?: Issue[],
  ) {
    super(message);
  }
}

const MOST_ISSUES = 50;

export function invalidInput(issues: readonly Issue[]): HttpError {
  const [first] = issues;
  const detail = first ? `${first.path && `${first.path}: `}${first.message}` : "Invalid input.";
  const more = issues.length > 1 ? ` (and ${issues.length - 1} more)` : "";
  return new HttpError(400, "InvalidInput", detail + more, issues.slice(0, MOST_ISSUES));
}

export function invalid(path: string, message: string): HttpError {
  return invalidInput([{ path, message }]);
}

export function unauthorized(message = "Log in first."): HttpError {
  return new HttpError(401, "Unauthorized", message);
}

export function forbidden(message = "You may not do this."): HttpError {
  return new HttpError(403, "Forbidden", message);
}
