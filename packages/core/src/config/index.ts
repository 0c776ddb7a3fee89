export * from "./expect.js";
export * from "./read-config.js";
export * from "./value.js";
export * as configSyntax from "./toolkit.js";
export type { Imported } from "./links.js";
export type { ModuleGraph } from "./module-graph.js";
export type { Module as ConfigModule } from "./module.js";
export type { Binding } from "./scope.js";
export { loadTypeScript, ts } from "./typescript.js";
