/** Login, tokens and roles. */
export type AuthConfig = Record<string, unknown>;
