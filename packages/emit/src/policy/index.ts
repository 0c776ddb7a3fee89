export * from "./functions.js";
export * from "./operand.js";
