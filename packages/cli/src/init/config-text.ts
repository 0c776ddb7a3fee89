import type { DataModel } from "@create-routes/core";
import { literal } from "../emit/escape.js";
import type { FirstConfig } from "../scaffold/first-config.js";
import { firstConfig } from "../scaffold/first-config.js";

/** The config that a new app would get, with the places that this project has for things. */
export function configFor(schema: DataModel, output: string, db: string): FirstConfig {
  const config = firstConfig(schema);
  const opening = `export default defineRoutes({\n  output: ${literal(output)},\n  db: ${literal(db)},\n`;
  // The comment above the call speaks of the starter's scripts and folders.
  const text = config.text.replace(/^(\/\/.*\n)*export default defineRoutes\(\{\n/m, () => opening);
  return { ...config, text };
}
