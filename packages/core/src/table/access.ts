import type { OptionLayer } from "./options.js";
import type { Rule } from "./rule.js";
import { allOf, ALWAYS, LOGGED_IN } from "./rule.js";

/** Who may call a route, and on which rows. */
export interface Access {
  /** `none`: the app has no login. `optional`: a valid token still identifies the caller. */
  login: "none" | "optional" | "required";
  /** From `Private`, or because no level says who may call. `caller` tests it. */
  isForAdmins?: boolean;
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
  /** The levels that it was read from, from general to specific, for diagnostics to point at. */
  layers: readonly OptionLayer[];
}

/** Login, `caller` and `row` as one rule, without `filter`. */
export function fullRule({ login, caller, row }: Access): Rule {
  return allOf([login === "required" ? LOGGED_IN : ALWAYS, caller, row]);
}
