export type * from "../../table/auth.js";
export * from "./auth-routes.js";
export * from "../../checks/auth.js";
export * from "./read-auth.js";
export { unfilledBySignup, unfilledFields } from "./signup.js";
export { guessField } from "./user-fields.js";
