export * from "./blocks.js";
export * from "./data-model.js";
export * from "./find-schema.js";
export * from "./link-table.js";
export * from "./load-schema.js";
export { relocate } from "./relocate.js";
