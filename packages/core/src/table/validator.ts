import type { Code } from "../config/value.js";
import type { Span } from "../source/span.js";

/** A zod schema or a class-validator class of the user's. */
export class Validator {
  constructor(
    readonly code: Code,
    /** Where the config names it. */
    readonly span: Span,
    /** The file that declares it, as far as the reader can follow. */
    readonly declaredIn: string,
    /** Whether the app needs class-validator to run it. */
    readonly mayBeClass: boolean,
  ) {}
}

/** A part that is there and undefined lifts what a wider level said. */
export type Validation = Partial<Record<"params" | "query" | "body", Validator>>;
