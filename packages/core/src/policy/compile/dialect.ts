import type { Model, Provider } from "../../schema/data-model.js";

/** What compiled rules call the things around them. The emitter turns these into imports. */
export interface Dialect {
  provider: Provider;
  /** An export of the app's `lib/query/condition`. */
  helper(name: string): string;
  /** An export of the app's `lib/clock`. */
  clock(name: "now" | "today"): string;
  /** A name for a variable that shadows nothing. */
  local(wanted: string): string;
  prisma(): string;
  whereType(model: Model): string;
}
