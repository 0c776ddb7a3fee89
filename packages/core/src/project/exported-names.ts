const NAME = String.raw`[\p{ID_Start}$_][\p{ID_Continue}$]*`;
const STRING_OR_COMMENT =
  /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|`(?:[^`\\]|\\[^])*`|\/\/.*|\/\*[^]*?\*\//g;
const EXPORT = new RegExp(
  String.raw`\bexport\s+(?:const|let|var|(?:async\s+)?function)\s+(${NAME})|\bexport\s*\{([^{}]*)\}`,
  "dgu",
);
const LISTED = new RegExp(String.raw`(?<=^|,)\s*(?:${NAME}\s+as\s+)?(${NAME})\s*(?=,|$)`, "dgu");

export interface ExportedName {
  name: string;
  start: number;
  /** Written as `export { name }`, where the one word is also the local name. */
  isShorthand: boolean;
}

/** The values that a module exports by name. A scan and no parse, as it runs on each keystroke. */
export function exportedNames(text: string): ExportedName[] {
  return [...codeOf(text).matchAll(EXPORT)].flatMap(({ 1: declared, 2: list = "", indices }) => {
    const start = (indices?.[1] ?? indices?.[2])?.[0] ?? 0;
    if (declared !== undefined) return [{ name: declared, start, isShorthand: false }];
    return [...list.matchAll(LISTED)].map(({ 0: item, 1: name = "", indices: within }) => ({
      name,
      start: start + (within?.[1]?.[0] ?? 0),
      isShorthand: item.trim() === name,
    }));
  });
}

/** The places at which a module exports values that `exportedNames` cannot name. */
export function opaqueExports(text: string): { start: number; end: number }[] {
  const opaque =
    /\bexport\s*(?:\*(?!\s*as\b)|default\b|=|(?:const|let|var)\s*[{[])|\bmodule\.exports\b/g;
  return [...codeOf(text).matchAll(opaque)].map(({ 0: found, index }) => ({
    start: index,
    end: index + found.length,
  }));
}

function codeOf(text: string): string {
  return text.replace(STRING_OR_COMMENT, (found) => " ".repeat(found.length));
}
