import type { Model } from "../../schema/data-model.js";
import type { Rule } from "../../table/rule.js";
import { anyOf, isNever, partsOf, ruleKey } from "../../table/rule.js";
import { dependsOnRow, usesCaller, usesParams } from "../inspect.js";
import { withCaller, withoutCaller } from "../rewrite.js";
import type { Dialect } from "./dialect.js";
import { contestedOperands, testCode } from "./test-code.js";
import { Variables } from "./values.js";
import { WhereWriter } from "./where-code.js";

/** Whether a function can count on a caller. */
export type CallerMode = "required" | "optional";

/** The rule for a caller, and for none where that can happen and makes a difference. */
function casesOf(rule: Rule, mode: CallerMode): { known: Rule; anonymous?: Rule } {
  const known = withCaller(rule);
  const anonymous = mode === "optional" ? withoutCaller(rule) : undefined;
  return anonymous && ruleKey(anonymous) !== ruleKey(known) ? { known, anonymous } : { known };
}

/** Which of `user` and `params` the body of the rule's function reads. */
export function argumentsOf(
  rule: Rule,
  mode: CallerMode,
): { usesUser: boolean; usesParams: boolean } {
  const { known, anonymous } = casesOf(rule, mode);
  return {
    usesUser: anonymous !== undefined || usesCaller(known),
    usesParams: usesParams(known) || (anonymous !== undefined && usesParams(anonymous)),
  };
}

function body(
  rule: Rule,
  mode: CallerMode,
  dialect: Dialect,
  expression: (rule: Rule, variables: Variables) => string,
  ending: (rule: Rule, variables: Variables) => string[],
): string[] {
  const { known, anonymous } = casesOf(rule, mode);
  const contested = [known, anonymous].flatMap((it) => (it ? [...contestedOperands(it)] : []));
  const variables = new Variables(dialect, new Set(contested));
  const early = anonymous ? [`if (!user) return ${expression(anonymous, variables)};`] : [];
  const rest = ending(known, variables);
  return [...variables.declarations, ...early, ...rest];
}

/** The statements of a function that decides a rule which does not depend on the row. */
export function callerBody(rule: Rule, mode: CallerMode, dialect: Dialect): string[] {
  return body(rule, mode, dialect, testCode, (known, variables) => [
    `return ${testCode(known, variables)};`,
  ]);
}

/** The statements of a function that gives the `where` for the rows on which the rule holds. */
export function whereBody(rule: Rule, model: Model, mode: CallerMode, dialect: Dialect): string[] {
  const where = (part: Rule, variables: Variables): string =>
    new WhereWriter(model, variables).where(part);
  return body(rule, mode, dialect, where, (known, variables) => {
    const alternatives = partsOf("or", known);
    const aboutRow = anyOf(alternatives.filter(dependsOnRow));
    const aboutCaller = anyOf(alternatives.filter((part) => !dependsOnRow(part)));
    if (isNever(aboutRow) || isNever(aboutCaller)) return [`return ${where(known, variables)};`];
    return [
      `if (${testCode(aboutCaller, variables)}) return {};`,
      `return ${where(aboutRow, variables)};`,
    ];
  });
}
