import type { Collection, Rule } from "@create-routes/core";
import { isAlways, pascalCase } from "@create-routes/core";
import { modelFile } from "../../models/symbols.js";
import { whereFunction } from "../../policy/index.js";
import { literal } from "../../print/escape.js";
import type { Output } from "../../print/output.js";
import type { SourceFile } from "../../print/source-file.js";
import type { ModelRoute } from "./model-route.js";

/** Writes the calls of policy functions in one controller function. */
export class RouteRules {
  /** Whether the function reads `req.user`. */
  usesUser = false;

  constructor(
    readonly route: ModelRoute,
    readonly file: SourceFile,
    readonly output: Output,
  ) {}

  /** The `user` in the type of `req`, if the function reads it. */
  get userMember(): string | undefined {
    if (!this.usesUser) return undefined;
    const Caller = this.file.useType(this.output.generated("auth/caller", "Caller"));
    return `user: ${Caller}${this.route.access.login === "required" ? "" : " | undefined"}`;
  }

  /** A call such as `mayUpdatePost(req.user)`; none for a rule that always holds. */
  where(verb: string, rule: Rule, api = this.route.target.api): string | undefined {
    if (isAlways(rule)) return undefined;
    const policy = whereFunction(this.output, {
      file: modelFile(api, "policy"),
      name: `${verb}${pascalCase(api.name)}`,
      model: api.model,
      rule,
      caller: this.route.access.login === "required" ? "required" : "optional",
    });
    this.usesUser ||= policy.usesUser;
    return policy.call(this.file, { user: "req.user", params: "req.params" });
  }

  visible(rule: Rule | undefined, api = this.route.target.api): string | undefined {
    return rule && (this.where("maySee", rule, api) ?? "{}");
  }
}

/** The fields by which a 404 names a collection's row, if they are not its model's key. */
export function keyNames({ api, params, unique }: Collection): string | undefined {
  const isKey = unique === api.model.key && params.length === unique?.fields.length;
  return isKey ? undefined : literal(params.map(({ field }) => field.name));
}
