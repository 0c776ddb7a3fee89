import { fileURLToPath } from "node:url";

/** A path in the `templates` folder, which the build copies next to the bundle. */
export function templatePath(path: string): string {
  return fileURLToPath(new URL(`./templates/${path}`, import.meta.url));
}
