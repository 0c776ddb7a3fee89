export { CarryError } from "./carry/error.js";
export * from "./emit.js";
export type { ValidatorJob, ValidatorLoader } from "./openapi/load-validators.js";
export type { Schema, Schemas } from "./openapi/validator-schemas.js";
