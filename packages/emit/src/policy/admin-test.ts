import type { Output } from "../print/output.js";
import type { PolicyFunction } from "./index.js";
import { callerFunction } from "./index.js";

/** The app's `isAdmin`. */
export function adminTest(output: Output): PolicyFunction {
  const place = { file: "auth/admin.policy", name: "isAdmin" };
  return callerFunction(output, { ...place, rule: output.table.admin, caller: "optional" });
}
