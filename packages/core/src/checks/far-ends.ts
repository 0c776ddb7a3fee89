import { allRules } from "../lower/models/caller-fields.js";
import { wholeRule } from "../lower/models/read-rule.js";
import { implies } from "../policy/implies.js";
import { nodesOf, usesCaller } from "../policy/index.js";
import type { RelationField } from "../schema/data-model.js";
import type { Span } from "../source/span.js";
import { fullRule } from "../table/access.js";
import type { ModelApi } from "../table/model-api.js";
import { allOf, anyOf } from "../table/rule.js";
import { controlOf } from "./body-control.js";
import type { ModelRoute, Survey } from "./survey.js";
import { admitsAnyUser } from "./survey.js";

/** A many-to-many relation that a rule follows. */
interface ReadLink {
  /** As the rule spells it. */
  written: RelationField;
  /** The end that belongs to the row, and not to the caller. */
  near: RelationField;
  far: RelationField;
  namesCaller: boolean;
}

/** Warns of a many-to-many link that decides access, and that the wrong callers can write. */
export function checkFarEnds(survey: Survey): void {
  for (const { written, near, far, namesCaller } of readLinks(survey)) {
    const [own, other] = [survey.apiOf(far.target), survey.apiOf(near.target)];
    if (!own || !other) continue;
    const writers = (api: ModelApi, end: RelationField, to: ModelApi): ModelRoute[] =>
      survey
        .routesOf(api, "updateOne", "createOne")
        .filter((route) => controlOf(end, route, survey) === "free" && !survey.isForAdmins(route))
        .filter((route) => !survey.needsAdmin(allOf([route.access.caller, to.linkRule])));
    const mayUpdate = anyOf(survey.routesOf(own, "updateOne").map(wholeRule));
    const isUnowned = admitsAnyUser(mayUpdate);
    // Whoever may update the row is trusted with its links, from either end.
    const outsider = writers(other, far, own).find(({ access }) => {
      const mayLink = fullRule({ ...access, row: own.linkRule });
      return isUnowned ? namesCaller : !implies(mayLink, anyOf([mayUpdate, survey.table.admin]));
    });
    const anyone = writers(own, near, other).find(
      (route) => route.target.operation === "updateOne" && admitsAnyUser(wholeRule(route)),
    );
    const route = outsider ?? (namesCaller ? anyone : undefined);
    if (!route) continue;
    const [api, end] = outsider ? [other, far] : [own, near];
    const remedy = api.opened.has(end.name)
      ? `Take ${end.name} out of writable on ${api.model.name}.`
      : `List ${end.name} under readOnly on ${api.model.name}.`;
    const result = namesCaller ? "grant access to themselves or others" : "change its verdict";
    survey.gap(
      placeInRule(written, survey),
      `A rule reads this link, but ${survey.nameOf(route)} can write it as "${end.name}", so callers can ${result}. ${remedy}`,
      outsider && !isUnowned
        ? `readOnly closes both ends, and writable: ["${near.name}"] on ${own.model.name} opens that one again.`
        : `Or narrow who may update a ${own.model.name}.`,
    );
  }
}

function readLinks({ table }: Survey): ReadLink[] {
  if (!table.models.some(({ links }) => links.length > 0)) return [];
  const links = new Map<RelationField, ReadLink>();
  for (const node of [...allRules(table)].flatMap(nodesOf)) {
    const written = "via" in node ? node.via.at(-1) : undefined;
    if (!("via" in node) || !written?.isManyToMany || !written.opposite) continue;
    const [near, far] =
      node.side === "row" ? [written, written.opposite] : [written.opposite, written];
    const namesCaller = usesCaller(node) || (links.get(near)?.namesCaller ?? false);
    links.set(near, { written, near, far, namesCaller });
  }
  return [...links.values()];
}

/** The first place where a rule names the relation. */
function placeInRule(relation: RelationField, { context: { findings } }: Survey): Span {
  const isInRule = ({ file, start }: Span): boolean =>
    findings.tokens.some(({ span }) => span.start === start && span.file === file);
  const use = findings.references.find(
    ({ target, span }) => target.span === relation.span && isInRule(span),
  );
  return use?.span ?? relation.span;
}
