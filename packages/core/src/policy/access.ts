import type { Context } from "../routes/context.js";
import type { OptionLayer, Place } from "../routes/options.js";
import type { Rule } from "./rule.js";
import { allOf, ALWAYS, LOGGED_IN, NEVER } from "./rule.js";

export const ACCESS_OPTIONS = ["authentication", "allow", "allowAfter", "filter"] as const;

/** Who may call a route, and on which rows. */
export interface Access {
  /** `none`: the app has no login. `optional`: a valid token still identifies the caller. */
  login: "none" | "optional" | "required";
  /** From `authentication.rule`. `caller` tests them. */
  roles?: string[];
  /** From `authentication` without `rule`: the database says which roles. `caller` tests it. */
  permission?: { resource: string; action: string };
  /** All that the caller and the path parameters decide alone. */
  caller: Rule;
  /** The rest of `allow`. The whole rule is `caller` and `row`. */
  row: Rule;
  /** From `allowAfter`. */
  after?: Rule;
  /** The `filter`s of all levels. */
  filter: Rule;
  /** In a few words, for `routes list` and the editor. */
  summary: string;
}

/** Login, `caller` and `row` as one rule, without `filter`. */
export function fullRule({ login, caller, row }: Access): Rule {
  return allOf([login === "required" ? LOGGED_IN : ALWAYS, caller, row]);
}

export function adminRule(_context: Context): Rule {
  return NEVER;
}

export function resolveAccess(
  _layers: readonly OptionLayer[],
  _place: Place,
  _context: Context,
): Access {
  return { login: "none", caller: ALWAYS, row: ALWAYS, filter: ALWAYS, summary: "anyone" };
}
