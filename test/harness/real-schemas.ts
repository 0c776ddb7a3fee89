import { readdirSync } from "node:fs";
import { resolve } from "node:path";

const folder = process.env.REAL_SCHEMAS;

/** The schemas of real applications, one in each folder of `REAL_SCHEMAS`. Empty without it. */
export const realSchemas = folder
  ? readdirSync(folder, { withFileTypes: true })
      .filter((entry) => entry.isDirectory())
      .map(({ name }) => ({ name, path: resolve(folder, name) }))
  : [];
