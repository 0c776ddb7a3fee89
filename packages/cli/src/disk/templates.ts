import { readFileSync } from "node:fs";
import { Templates } from "@create-routes/emit/templates";
import { templatePath } from "../assets.js";

/** The templates that come with the package. */
export const templates: Templates = new Templates((path) => {
  try {
    return readFileSync(templatePath(path), "utf8");
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
    throw error;
  }
});
