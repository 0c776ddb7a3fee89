import { AsyncLocalStorage } from "node:async_hooks";

const UNITS = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };

export interface Instant {
  time: number;
  /** A timer that a request has started must not keep that request's time. */
  isOver(): boolean;
}

export const requestInstant = new AsyncLocalStorage<Instant>();
let ofThisTurn: number | undefined;

/** Outside a request, time stands still until the running code awaits, so a call's rule and `set` agree. */
function instant(): number {
  const request = requestInstant.getStore();
  if (request && !request.isOver()) return request.time;
  if (ofThisTurn !== undefined) return ofThisTurn;
  queueMicrotask(() => (ofThisTurn = undefined));
  return (ofThisTurn = Date.now());
}

/** `@now` of a rule, such as `now(-15, "m")`. */
export function now(amount = 0, unit: keyof typeof UNITS = "s"): Date {
  return new Date(instant() + amount * UNITS[unit]);
}

/** The same for a date column: the start of that day, in UTC. */
export function today(amount = 0, unit: keyof typeof UNITS = "s"): Date {
  return new Date(now(amount, unit).setUTCHours(0, 0, 0, 0));
}
