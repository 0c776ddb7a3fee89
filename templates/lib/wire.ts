interface DecimalLike {
  toFixed(): string;
  isFinite(): boolean;
}

/** A value as `toWire` leaves it. */
export type Wire<T> = T extends bigint | Uint8Array | DecimalLike
  ? string
  : T extends Date
    ? Date
    : T extends object
      ? { [Key in keyof T]: Wire<T[Key]> }
      : T;

/** Spells out what JSON cannot hold: BigInt and Decimal as digits, bytes as base64. */
export function toWire(value: unknown): unknown {
  if (typeof value === "bigint") return value.toString();
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(toWire);
  if (value instanceof Uint8Array) return Buffer.from(value).toString("base64");
  const methods = value as Partial<DecimalLike> & { toJSON?: unknown };
  // A Decimal's own toJSON would switch to an exponent for small and large numbers.
  if (typeof methods.toFixed === "function") return methods.toFixed();
  if (typeof methods.toJSON === "function") return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, toWire(item)]));
}
