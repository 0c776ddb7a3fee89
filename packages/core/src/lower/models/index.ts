export * from "./caller-fields.js";
export { defaultPath } from "./names.js";
export { inherited, wholeRule } from "./read-rule.js";
export * from "./write-rule.js";
export * from "./hooks.js";
export * from "./row-rules.js";
