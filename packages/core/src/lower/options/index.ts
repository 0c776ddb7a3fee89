export type { BodyParser, Compression, QueryParser } from "./parsers.js";
export type { NamedLimit, RateLimit } from "./limits.js";
export type { ApiContent, Described, OpenApi } from "./openapi.js";
export * from "./docs-page.js";
export * from "./http-options.js";
export * from "./http-settings.js";
export type { FileLimits, Uploads } from "./uploads.js";
export { Validator } from "./validation.js";
export type { Validation } from "./validation.js";
