import type { Context } from "../routes/context.js";
import type { OptionLayer, Place } from "../routes/options.js";
import type { Model, RelationField } from "../schema/data-model.js";

export const ACCESS_OPTIONS = ["authentication", "allow", "allowAfter", "filter"] as const;

export interface RuleScope {
  /** The route's own row first, then its ancestors, each with the to-one path that leads to it. */
  rows: { model: Model; via: RelationField[] }[];
}

/** Who may call a route, and on which rows. */
export interface Access {
  /** `none`: the app has no login. `optional`: a valid token still identifies the caller. */
  login: "none" | "optional" | "required";
  /** From `authentication.rule`. */
  roles?: string[];
  /** From `authentication` without `rule`: the database says which roles. */
  permission?: { resource: string; action: string };
  /** In a few words, for `routes list` and the editor. */
  summary: string;
}

export function resolveAccess(
  _layers: readonly OptionLayer[],
  _place: Place,
  _context: Context,
): Access {
  return { login: "none", summary: "anyone" };
}
