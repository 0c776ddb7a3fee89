export * from "./auth-routes.js";
export * from "./read-auth.js";
export { unfilledBySignup, unfilledFields } from "./signup.js";
export { guessField } from "./user-fields.js";
