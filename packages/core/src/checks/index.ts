import { ConfigCache } from "../config/module.js";
import type { Context } from "../table/context.js";
import type { RouteTable } from "../table/route.js";
import { checkBulkTwins } from "./bulk-twins.js";
import { checkFarEnds } from "./far-ends.js";
import { checkHandOver } from "./hand-over.js";
import { checkIncludes } from "./includes.js";
import { checkOverriddenRules } from "./overridden-rules.js";
import { Survey } from "./survey.js";
import { checkUncheckedWrites } from "./unchecked-writes.js";
import { checkUnfilledFields } from "./unfilled-fields.js";
import { checkUnreadableRelations } from "./unreadable-relations.js";
import { UserCode } from "./user-code.js";

const MODEL_CHECKS = [
  checkBulkTwins,
  checkIncludes,
  checkUncheckedWrites,
  checkHandOver,
  checkOverriddenRules,
  checkUnreadableRelations,
  checkUnfilledFields,
];

/** Warns of guards that are weaker than they look, and of routes that cannot work. */
export function checkGuards(
  table: RouteTable,
  context: Context,
  cache: ConfigCache = new ConfigCache(),
): void {
  // A rule with a mistake in it counts as false, which would make gaps up and hide others.
  if (context.findings.hasErrors) return;
  const code = new UserCode(context, cache);
  const survey = new Survey(table, context, code);
  for (const api of table.models) for (const check of MODEL_CHECKS) check(api, survey);
  checkFarEnds(survey);
  code.keep(cache);
}
