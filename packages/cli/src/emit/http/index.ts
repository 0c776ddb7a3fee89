export { loadValidators } from "../../validators/load.js";
export { describeOptions } from "./describe-options.js";
export { docsGuards, indexStatements } from "./index-statements.js";
export { middlewareChain } from "./chain.js";
