export * from "./access.js";
export * from "./auth.js";
export * from "./define.js";
export * from "./endpoints.js";
export * from "./http.js";
export * from "./models.js";
