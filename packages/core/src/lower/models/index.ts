export * from "./caller-fields.js";
export * from "../../table/model-api.js";
export { defaultPath } from "./names.js";
export { inherited, wholeRule } from "./read-rule.js";
export * from "./write-rule.js";
export * from "../../table/api-of.js";
export * from "./hooks.js";
export * from "./row-rules.js";
