export * from "./docs-page.js";
export * from "./http-options.js";
export * from "./http-settings.js";
