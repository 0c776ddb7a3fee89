export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Undefined for any text but a JSON object. */
export function parseObject(text: string): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return isObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

const STRING = String.raw`("(?:[^"\\\n]|\\.)*")`;
const COMMENT = new RegExp(String.raw`${STRING}|//.*|/\*[^]*?\*/`, "g");
const TRAILING_COMMA = new RegExp(String.raw`${STRING}|,(?=\s*[}\]])`, "g");

/** Likewise, for JSON with comments and trailing commas, as in a tsconfig. */
export function parseLooseObject(text: string): Record<string, unknown> | undefined {
  return parseObject(text.replace(COMMENT, "$1").replace(TRAILING_COMMA, "$1"));
}
