import { execFileSync } from "node:child_process";
import { checkout } from "./project.js";

export default function buildCli() {
  execFileSync(process.execPath, ["scripts/build.js"], { cwd: checkout, stdio: "inherit" });
}
