import type { Output } from "../output.js";
import type { PolicyFunction } from "../policy/index.js";
import { callerFunction } from "../policy/index.js";

/** The app's `isAdmin`. */
export function adminTest(output: Output): PolicyFunction {
  const place = { file: "auth/admin.policy", name: "isAdmin" };
  return callerFunction(output, { ...place, rule: output.table.admin, caller: "optional" });
}
