/**
 * A condition on the caller, the path parameters and the row. A string holds one comparison:
 *
 * - `"@note.authorId=@req_user.id"` compares with `=`, `!=`, `<`, `<=`, `>` or `>=`;
 * - `"@note.status=in=draft,review"` looks in a comma list or a list field;
 * - `"@req_user.id=in=@org.members.userId"` and `"@team.scores.points>10"` ask for some related row;
 * - `"@invite.expiresAt>@now"` reads the time of the request, which `@now-15m` moves (s, m, h, d).
 *
 * `@req_user` is the caller, `@params` holds the path parameters, and a model's name is the route's
 * row or an ancestor in its URL. A comparison with a missing caller or a null field is never true,
 * under `not` as well.
 */
export type Rule =
  | boolean
  | string
  | {
      /** All hold. Conditions through the same to-many relation speak of the same row. */
      and: readonly Rule[];
    }
  | {
      /** At least one holds. */
      or: readonly Rule[];
    }
  | {
      /** The rule is false. Through a to-many relation, it is false for each row. */
      not: Rule;
    };

/** Lets in some roles: those in `rule`, or else those that the database grants the permission. */
export interface RoleCheck {
  /** What is acted on, such as `"post"`. Without `rule`, matched against `auth.permissions`. */
  resource?: string;
  /** What is done, such as `"Publish"`. Without `rule`, matched against `auth.permissions`. */
  action?: string;
  /** The roles that may call. Further fields beside `roles` only describe the rule. */
  rule?: readonly string[] | { roles: readonly string[]; [description: string]: unknown };
}

/**
 * Who may call a route, and on which rows. `authentication`, `allow` and an endpoint's `Private`
 * are one setting: the most specific level that has any of them decides alone. When no level has
 * one, an app with `auth` lets in only admins.
 */
export interface AccessOptions {
  /** `false`: anyone, though a valid token still identifies the caller. `true`: anyone logged in. */
  authentication?: boolean | RoleCheck;
  /**
   * The caller is logged in (unless `authentication` is false) and this rule holds. A list leaves
   * out the rows that it denies. Admins do not bypass it.
   */
  allow?: Rule;
  /** The rule for a row as a write leaves it, in place of `allow`. For models and resources. */
  allowAfter?: Rule;
  /**
   * The rows that the route sees at all; others are 404. The filters of all levels apply together.
   * For models and resources.
   */
  filter?: Rule;
}
