export * from "./expect.js";
export * from "./read-config.js";
export * from "./value.js";
