/** Adds the slow repeats of what other tests cover, for which the usual run has no time. */
export const isThorough = Boolean(process.env.THOROUGH);
