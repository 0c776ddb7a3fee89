import type { Collection, ModelApi, ModelTarget, Route, Rule } from "@create-routes/core";
import { isAlways, pascalCase } from "@create-routes/core";
import type { Output } from "../output.js";
import { whereFunction } from "../policy/index.js";
import type { SourceFile } from "../source-file.js";
import { delegate, modelFile, modelTable } from "./symbols.js";

export type ModelRoute = Route<ModelTarget>;

/** Writes the expressions of one controller function. */
export class HandlerScope {
  /** Whether the function reads `req.user`. */
  usesUser = false;
  readonly api: ModelApi;
  readonly collection: Collection;

  constructor(
    readonly route: ModelRoute,
    readonly file: SourceFile,
    readonly output: Output,
  ) {
    this.api = route.target.api;
    this.collection = route.target.collection;
  }

  get user(): string {
    this.usesUser = true;
    return "req.user";
  }

  get prisma(): string {
    return this.file.use(this.output.prisma);
  }

  /** `prisma.post` */
  get db(): string {
    return delegate(this.prisma, this.api);
  }

  /** `postModel` */
  get table(): string {
    return this.file.use(modelTable(this.api, this.output));
  }

  /** The same, reading through `tx`. */
  get tableInTransaction(): string {
    return `${this.lib("within", "within")}(tx, ${this.table})`;
  }

  lib(module: string, name: string): string {
    return this.file.use(this.output.lib(module, name));
  }

  /** A call of the policy function for a rule, such as `mayUpdatePost(req.user)`; none for no rule. */
  where(verb: string, rule: Rule, api = this.api): string | undefined {
    if (isAlways(rule)) return undefined;
    const policy = whereFunction(this.output, {
      file: modelFile(api, "policy"),
      name: `${verb}${pascalCase(api.name)}`,
      model: api.model,
      rule,
      caller: this.route.access.login === "required" ? "required" : "optional",
    });
    return policy.call(this.file, { user: policy.usesUser ? this.user : "", params: "req.params" });
  }
}
