import type { DataModel, Model } from "../schema/data-model.js";
import type { Rule } from "../table/rule.js";
import { callerBody, whereBody } from "./compile/body.js";
import type { Dialect } from "./compile/dialect.js";
import { ruleInWords } from "./describe.js";
import { dependsOnRow } from "./inspect.js";

/** A rule in words and as code, in Markdown. */
export function ruleNote(rule: Rule, model: Model | undefined, { provider }: DataModel): string {
  const dialect: Dialect = {
    provider,
    helper: (name) => name,
    clock: (name) => name,
    local: (name) => name,
    prisma: () => "prisma",
    whereType: ({ name }) => `Prisma.${name}WhereInput`,
  };
  const body =
    model && dependsOnRow(rule)
      ? whereBody(rule, model, "required", dialect)
      : callerBody(rule, "required", dialect);
  const words =
    rule.kind === "constant"
      ? `${rule.value ? "Always" : "Never"} holds.`
      : `Holds when ${ruleInWords(rule, model)}.`;
  const code = body.join("\n").replace(/^return (.*);$/, "$1");
  return `${words}\n\n\`\`\`ts\n${code}\n\`\`\``;
}
