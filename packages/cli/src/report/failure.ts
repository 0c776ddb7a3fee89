import { UserError } from "../user-error.js";
import { paintFor, printable } from "./colour.js";

const SYSTEM_HINTS: Partial<Record<string, string>> = {
  EACCES: "Check the owner and the permissions of that path.",
  EPERM: "Check the permissions of that path, and close any program that holds it open.",
  EBUSY: "Close any program that holds that file open.",
  ENOSPC: "Free some space on the disk, then run this again.",
  EROFS: "Run this where the project can be written to.",
};

/** A failure that lays out its own message. */
export class FormattedError extends UserError {}

export function formatNotice(
  severity: "error" | "warning",
  message: string,
  hint?: string,
): string {
  const paint = paintFor(process.stderr);
  const label = paint(severity === "error" ? "red" : "yellow", `${severity}:`);
  const advice = hint === undefined ? "" : `\n  ${paint("cyan", "hint:")} ${printable(hint)}`;
  return `${label} ${printable(message)}${advice}`;
}

/** Only a fault of our own shows a stack trace. */
export function formatFailure(error: unknown): string {
  if (error instanceof FormattedError) return error.message;
  if (error instanceof UserError) return formatNotice("error", error.message, error.hint);
  if (error instanceof Error && "syscall" in error && "code" in error) {
    return formatNotice("error", error.message, SYSTEM_HINTS[String(error.code)]);
  }
  const detail = error instanceof Error ? (error.stack ?? error.message) : String(error);
  return formatNotice("error", detail, "This is a fault in create-routes. Please report it.");
}

/** Prints what was thrown, and gives the exit code for it. */
export function reportFailure(error: unknown): number {
  console.error(formatFailure(error));
  return error instanceof UserError ? error.exitCode : 1;
}
