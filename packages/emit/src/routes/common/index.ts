export { loadValidators } from "../../../../cli/src/validators/load.js";
export { describeOptions } from "./describe-options.js";
export { docsGuards, indexStatements } from "../router/index-statements.js";
export { middlewareChain } from "../router/chain.js";
