/** The units of `@now-15m`, in milliseconds, from the largest. */
export const TIME_UNITS = new Map([
  ["d", 86_400_000],
  ["h", 3_600_000],
  ["m", 60_000],
  ["s", 1000],
]);

/** A hundred years, which every database can still hold. */
export const LONGEST_OFFSET = 36_525 * 86_400_000;

/** An offset in its largest whole unit, such as `-15m`. Empty for none. */
export function offsetText(offset: number): string {
  const [unit, length] = [...TIME_UNITS].find(([, ms]) => offset % ms === 0) ?? ["s", 1000];
  return offset === 0 ? "" : `${offset > 0 ? "+" : ""}${offset / length}${unit}`;
}
