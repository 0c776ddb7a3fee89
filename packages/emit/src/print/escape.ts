const RESERVED_WORDS = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval
  export extends false finally for function if implements import in instanceof interface let new
  null package private protected public return static super switch this throw true try typeof
  undefined var void while with yield any never number object string symbol unknown boolean bigint
  Array Awaited BigInt Boolean Buffer Date Error JSON Map Math Number Object Omit Partial Pick
  Promise Record RegExp Required Set String Symbol URL console exports module process require`.split(
    /\s+/,
  ),
);

const IDENTIFIER = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u;

/** Keywords, and the globals that generated code relies on. */
export function isReserved(name: string): boolean {
  return RESERVED_WORDS.has(name);
}

/** Any text as a name that can be declared. */
export function identifier(text: string): string {
  const name = text.replace(/[^\p{ID_Continue}$]/gu, "_");
  if (!IDENTIFIER.test(name)) return `_${name}`;
  return isReserved(name) ? `${name}_` : name;
}

/** JSON data as an expression. */
export function literal(value: unknown): string {
  return JSON.stringify(value).replace(
    /[\u2028\u2029]/g,
    (c) => `\\u${c.charCodeAt(0).toString(16)}`,
  );
}

export function propertyKey(name: string): string {
  // Written plainly or in quotes, this key would set the object's prototype.
  if (name === "__proto__") return `[${literal(name)}]`;
  return IDENTIFIER.test(name) ? name : literal(name);
}

export function member(object: string, name: string): string {
  return IDENTIFIER.test(name) ? `${object}.${name}` : `${object}[${literal(name)}]`;
}

/** A key with its expression, or a ready-made member such as a spread. Absent ones are skipped. */
export type Property = readonly [key: string, expression: string | undefined] | string | undefined;

export function membersOf(properties: readonly Property[]): string[] {
  return properties.flatMap((property) => {
    if (typeof property !== "object") return property ?? [];
    const [key, expression] = property;
    if (expression === undefined) return [];
    return propertyKey(key) === expression && IDENTIFIER.test(key) && !isReserved(key)
      ? key
      : `${propertyKey(key)}: ${expression}`;
  });
}

/** The members without braces, to go among others. */
export function memberList(properties: readonly Property[]): string {
  return membersOf(properties).join(", ");
}

export function objectLiteral(properties: readonly Property[]): string {
  const members = membersOf(properties);
  return members.length > 0 ? `{ ${members.join(", ")} }` : "{}";
}

/** Any text as a doc comment. It can neither end the comment nor act as a directive. */
export function docComment(text: string): string {
  const lines = text
    .replaceAll("*/", "*\\/")
    .replace(/@(?=ts-|jsx)|^(?=\s*(eslint|globals?|exported)\b)/g, "$&\\")
    .split(/\r\n|[\n\r\u2028\u2029]/);
  if (lines.length === 1) return `/** ${lines[0]} */`;
  return `/**\n${lines.map((line) => ` * ${line}`.trimEnd()).join("\n")}\n */`;
}
