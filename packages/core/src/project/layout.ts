/** Where things are in the user's project, and how its modules import each other. */
export interface Layout {
  root: string;
  /** The folder for generated source. Absolute, as are all paths here. */
  output: string;
  /** The folder for the stubs that the user owns. */
  modules: string;
  /** The module that exports `prisma`, without extension. */
  db: string;
  /** Relative imports end in `.js` in an ESM project and are bare in a CommonJS one. */
  moduleSystem: "esm" | "commonjs";
  /** The project's tsconfig accepts `import("./x.json", { with: { type: "json" } })`. */
  importsJson: boolean;
  /** The tsconfig's `lib` or `target` may lack the ES2023 methods that the output calls. */
  hasOldLib: boolean;
}
