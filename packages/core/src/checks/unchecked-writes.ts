import { wholeRule } from "../lower/models/read-rule.js";
import { implies } from "../policy/implies.js";
import { nodesOf } from "../policy/index.js";
import { operandsOf } from "../policy/inspect.js";
import { rewrite } from "../policy/rewrite.js";
import type { Field } from "../schema/data-model.js";
import type { ModelApi } from "../table/model-api.js";
import { paramNames } from "../table/path.js";
import type { Rule } from "../table/rule.js";
import { allOf, ALWAYS, anyOf, partsOf } from "../table/rule.js";
import { controlOf } from "./body-control.js";
import type { ModelRoute, Survey } from "./survey.js";
import { entryOf, keyOfOperation, quoted } from "./survey.js";
import { knownAfter, ownFieldsRead, valueRule } from "./written-row.js";

/** Warns of routes that can store a row which an update's `allowAfter` forbids. */
export function checkUncheckedWrites(api: ModelApi, survey: Survey): void {
  const singles = survey.routesOf(api, "updateOne");
  const updates = singles.length > 0 ? singles : survey.routesOf(api, "updateMany");
  if (!updates.some(({ access }) => access.after)) return;

  for (const create of survey.routesOf(api, "createOne", "createMany")) {
    const beside = updates.filter((it) => it.target.collection === create.target.collection);
    const gaps = (beside.length > 0 ? beside : updates).map((update) => ({
      update,
      unmet: unmetParts(update, create, survey),
    }));
    // What one of the updates may store is not forbidden.
    const [gap] = gaps.every(({ unmet }) => unmet.length > 0) ? gaps : [];
    if (gap) report(gap.update, create, gap.unmet, survey);
  }
  for (const update of updates.filter(({ access }) => access.after)) {
    for (const other of survey.routesOf(api, "updateOne", "updateMany")) {
      // A route for other callers, such as reviewers, is meant to do more.
      if (other.access.after || !implies(wholeRule(update), wholeRule(other))) continue;
      const unmet = unmetParts(update, other, survey);
      if (unmet.length > 0) report(update, other, unmet, survey);
    }
  }
}

function report(update: ModelRoute, other: ModelRoute, unmet: Rule[], survey: Survey): void {
  const entry = entryOf(update, "allowAfter");
  if (!entry) return;
  const { model } = update.target.api;
  const key = keyOfOperation(other);
  survey.gap(
    entry.keySpan,
    `${survey.nameOf(other)} can store what this forbids, since it does not test ${quoted(allOf(unmet), model)}. Write this allowAfter under ${key} too.`,
    other.target.operation.startsWith("create")
      ? `Or add the test to the allow of ${key}. An allowAfter on a whole model or resource does not bind its creates.`
      : `Or disable ${key}.`,
  );
}

/** The parts of an update's `allowAfter` that a row may fail which `other` has written. */
function unmetParts(update: ModelRoute, other: ModelRoute, survey: Survey): Rule[] {
  if (!update.access.after || survey.isAdminsWay(other, update)) return [];
  const isCreate = other.target.operation.startsWith("create");
  const params = paramNames(other.segments);
  return partsOf("and", update.access.after).filter((part) => {
    const fields = ownFieldsRead(part);
    const controls = fields.map((field) => controlOf(field, other, survey));
    const isChosen = (field: Field, index: number): boolean =>
      controls[index] !== "closed" || (isCreate && isGiven(field, other, survey));
    if (controls.includes("code") || !fields.some(isChosen)) return false;
    const operands = nodesOf(part).flatMap(operandsOf);
    if (operands.some((it) => it.kind === "param" && !params.includes(it.name))) return false;
    const known = knownAfter(other, fields, survey);
    const goal = isCreate ? withoutChildren(part) : part;
    return !implies(known, goal) && !(isCreate && isFirstState(known, fields, update));
  });
}

/** Whether a field of a new row comes from the URL, from `set` or from a fixed default. */
function isGiven(field: Field, create: ModelRoute, survey: Survey): boolean {
  if (field.kind === "relation") return false;
  const fromUrl = create.target.collection.parent?.relation.from ?? [];
  return fromUrl.includes(field) || valueRule(field, create, survey) !== undefined;
}

/** The rule for a new row, which no other row points at yet. */
function withoutChildren(rule: Rule): Rule {
  return rewrite(rule, (node) => {
    const first = node.kind === "every" && node.side === "row" ? node.via[0] : undefined;
    return first?.isList && !first.isManyToMany ? ALWAYS : undefined;
  });
}

/** Whether a create can only store the one state from which the update leads on. */
function isFirstState(known: Rule, fields: readonly Field[], { access }: ModelRoute): boolean {
  const isAbout = (part: Rule): boolean => ownFieldsRead(part).some((it) => fields.includes(it));
  const before = partsOf("and", allOf([access.row, access.filter])).filter(isAbout);
  const fixed = partsOf("and", known).filter(
    (part) =>
      (part.kind === "null" && part.isNull) ||
      (part.kind === "compare" && part.operator === "=" && part.right.kind === "literal"),
  );
  const isFixed = (field: Field): boolean => ownFieldsRead(anyOf(fixed)).includes(field);
  return before.length > 0 && fields.every(isFixed) && implies(known, allOf(before));
}
