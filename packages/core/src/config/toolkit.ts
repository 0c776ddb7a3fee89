// What it takes to move a config's code elsewhere.
export { exportNames } from "./imports.js";
export * from "./links.js";
export { valueNodeOf } from "./literals.js";
export * from "./scope.js";
export * from "./syntax.js";
