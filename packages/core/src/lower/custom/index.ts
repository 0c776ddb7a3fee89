export * from "./custom-routes.js";
export * from "./upload-routes.js";
