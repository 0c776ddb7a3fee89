export { checksLinks, sentRelations } from "./outside-reads.js";
export * from "./plan-write.js";
