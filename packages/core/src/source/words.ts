/** Splits `UNMemberType`, `user_account` or `order-items` into lower-case words. */
export function words(name: string): string[] {
  return name
    .replace(/([\p{Ll}\p{N}])(\p{Lu})/gu, "$1 $2")
    .replace(/(\p{Lu})(\p{Lu}\p{Ll}{2}|\p{Lu}(?!s)\p{Ll})/gu, "$1 $2")
    .split(/[^\p{L}\p{N}]+/u)
    .filter(Boolean)
    .map((word) => word.toLowerCase());
}

export function kebabCase(name: string): string {
  return words(name).join("-");
}

export function pascalCase(name: string): string {
  return words(name).map(upperFirst).join("");
}

export function camelCase(name: string): string {
  return lowerFirst(pascalCase(name));
}

export function upperFirst(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function lowerFirst(text: string): string {
  return text.charAt(0).toLowerCase() + text.slice(1);
}

/** The first of `stem`, `stem2`, `stem3`, … that is not taken. */
export function freeName(stem: string, isTaken: (name: string) => boolean, separator = ""): string {
  let name = stem;
  for (let n = 2; isTaken(name); n++) name = `${stem}${separator}${n}`;
  return name;
}
