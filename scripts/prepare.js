import { isInstalled } from "./workspace.js";

// npm runs this after an install, and before it packs a git dependency. It also runs it on
// linking a checkout that has no packages yet; then the commands build on first use.
if (isInstalled()) {
  await import("./build.js");
  await import("../packages/vscode-extension/build.js");
}
