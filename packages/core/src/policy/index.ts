export * from "./access.js";
export {
  callerPaths,
  dependsOnRow,
  fieldsRead,
  nodesOf,
  pathsOf,
  usesCaller,
  usesNow,
  usesParams,
  usesPermissions,
} from "./inspect.js";
export * from "./read-operand.js";
export type { Assumption } from "./rewrite.js";
export { assuming, through, withCaller, withoutCaller, withoutParams } from "./rewrite.js";
export { checkRule } from "./check.js";
export type { CallerMode } from "./compile/body.js";
export { argumentsOf, callerBody, whereBody } from "./compile/body.js";
export type { Dialect } from "./compile/dialect.js";
export { callerValue, literalCode, nowCode, paramCode } from "./compile/values.js";
export { ruleInWords, ruleText } from "./describe.js";
export { activeRule, adminRole, adminRule } from "./roles.js";
export { readLooseRule } from "./loose-rule.js";
