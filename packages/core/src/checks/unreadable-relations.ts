import type { ModelApi } from "../table/model-api.js";
import { isNever } from "../table/rule.js";
import type { Survey } from "./survey.js";
import { deciderOf } from "./survey.js";

/** Warns of a model that callers can list, but that no relation shows them. */
export function checkUnreadableRelations(api: ModelApi, survey: Survey): void {
  const reads = survey.allRoutesOf(api).filter(({ target }) => target.operation === "findOne");
  // A rule that is written for single rows is a decision, however narrow it is.
  if (reads.some((read) => deciderOf(read) && deciderOf(read) !== survey.context.defaults)) return;
  const isClosed = isNever(api.readRule);
  const list = survey.routesOf(api, "findMany").find((it) => !survey.isForAdmins(it));
  if (!list || !survey.needsAdmin(api.readRule)) return;
  // A nested list is itself the way from a parent to its children.
  const served = list.target.collection.parent?.relation.opposite;
  const includer = survey
    .includersOf(api)
    .find(({ route, relation }) => relation !== served && !survey.isForAdmins(route));
  if (!includer) return;

  const { name } = api.model;
  const { relation, route } = includer;
  const owner = route.target.api;
  const isWritable =
    owner.links.includes(relation) || relation.from.some((key) => owner.writable.includes(key));
  const linking = isWritable && survey.needsAdmin(api.linkRule) ? " and linking is a 403" : "";
  const key = list.target.collection.isResource ? "r" : "findOne";
  const message =
    `Callers may list ${name}, but a relation obeys its ${key}, which ${isClosed ? "nobody" : "only admins"} may call. ` +
    `So fields=+${relation.name} on ${owner.model.name} is ${relation.isList ? "empty" : "null"}${linking}. ` +
    `Give ${name} ${key === "r" ? "an" : "a"} ${key} with the list's rule.`;
  survey.context.findings.warn("unreadable-relation", list.span, message, {
    hint: `If the relation is not to be read, list ${relation.name} under hidden on ${owner.model.name}.`,
  });
}
