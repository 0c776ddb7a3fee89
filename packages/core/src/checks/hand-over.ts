import { spanOfCode } from "../config/syntax.js";
import { implies } from "../policy/implies.js";
import { through, usesCaller } from "../policy/index.js";
import { rewrite } from "../policy/rewrite.js";
import type { Field } from "../schema/data-model.js";
import { relationFields } from "../schema/data-model.js";
import type { ModelApi } from "../table/model-api.js";
import type { Rule } from "../table/rule.js";
import { allOf, anyOf, isAlways, NEVER, partsOf } from "../table/rule.js";
import { controlOf } from "./body-control.js";
import type { ModelRoute, Survey } from "./survey.js";
import { entryOf, quoted } from "./survey.js";
import { knownAfter, ownFieldsRead } from "./written-row.js";

/** Warns of an `allowAfter` that no longer ties a row to its owner, whose key clients can write. */
export function checkHandOver(api: ModelApi, survey: Survey): void {
  for (const update of survey.routesOf(api, "updateOne", "updateMany")) {
    const entry = update.access.after && entryOf(update, "allowAfter");
    if (!entry || survey.isForAdmins(update)) continue;
    for (const test of partsOf("and", update.access.row)) {
      const keys = ownerKeys(test).filter((key) => isLoose(key, test, update, survey));
      if (keys.length === 0) continue;
      const names = keys.map(({ name }) => name).join(" and ");
      survey.gap(
        spanOfCode(entry.value.code),
        `This takes the place of ${quoted(test, api.model)} after an update, so ${survey.nameOf(update)} can hand the row to someone else by its ${names}. Repeat that test here, in an { and }.`,
        `Or list ${names} under readOnly, or fill it with set.`,
      );
    }
  }
}

/** The fields by which a rule ties a row to the caller. */
function ownerKeys(rule: Rule): Field[] {
  if ("rules" in rule) return [...new Set(rule.rules.flatMap(ownerKeys))];
  return isTie(rule) && usesCaller(rule) ? ownFieldsRead(rule) : [];
}

/** Whether a test says what a value is, rather than what it is not. */
function isTie(rule: Rule): boolean {
  if ("rules" in rule) return rule.rules.some(isTie);
  if (rule.kind === "some") return isTie(rule.rule);
  return rule.kind === "compare" && (rule.operator === "=" || rule.operator === "in");
}

function isLoose(key: Field, test: Rule, update: ModelRoute, survey: Survey): boolean {
  if (controlOf(key, update, survey) !== "free") return false;
  const known = knownAfter(update, [], survey);
  // A test of its own for the key, such as "a member of my team", says who may get the row.
  const regardless = rewrite(known, (node) => {
    if ("rules" in node) return undefined;
    return isTie(node) && ownFieldsRead(node).includes(key) ? NEVER : node;
  });
  const isKept = anyOf([test, survey.table.admin]);
  return (
    !implies(regardless, isKept) && !implies(allOf([known, linkable(key, update, survey)]), test)
  );
}

/** What holds because a foreign key must point at a row that the caller may link to. */
function linkable(key: Field, { target }: ModelRoute, survey: Survey): Rule {
  const rules = relationFields(target.api.model).flatMap((relation) => {
    const rule = relation.from.some((it) => it === key) && survey.apiOf(relation.target)?.linkRule;
    return rule && !isAlways(rule) ? through(rule, [relation]) : [];
  });
  return allOf(rules);
}
