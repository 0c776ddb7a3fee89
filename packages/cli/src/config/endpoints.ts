/** Endpoint trees by the name of their base. */
export type Endpoints = Record<string, unknown> | readonly Record<string, unknown>[];
