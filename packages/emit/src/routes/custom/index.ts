export { customKind } from "./custom-kind.js";
export { uploadKind } from "./upload-kind.js";
