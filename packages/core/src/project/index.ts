export * from "./exported-names.js";
export * from "./json.js";
export * from "./layout.js";
export * from "./tsconfig.js";
