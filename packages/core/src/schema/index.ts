export * from "./data-model.js";
export * from "./load-schema.js";
