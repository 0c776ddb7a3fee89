import type { Output } from "../output.js";

/** Finishes the policy files, after every route has asked for its rules. */
export function emitPolicies(_output: Output): void {}
