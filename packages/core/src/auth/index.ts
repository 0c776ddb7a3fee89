export type * from "./auth.js";
export * from "./auth-routes.js";
export * from "./check-auth.js";
export * from "./read-auth.js";
export { unfilledBySignup } from "./signup.js";
export { guessField, guessUserModel } from "./user-fields.js";
