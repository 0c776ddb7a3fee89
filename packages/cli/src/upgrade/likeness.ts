/** The lines that say something, whatever a formatter did to quotes, spaces and semicolons. */
function tellingLines(text: string): Set<string> {
  const lines = text.split("\n").map((line) => line.replace(/[\s"';,]/g, ""));
  return new Set(lines.filter((line) => /\w{2}/.test(line)));
}

/** Whether a text has more than half of the lines of another. */
export function resembles(text: string, original: string): boolean {
  const [own, lines] = [tellingLines(text), [...tellingLines(original)]];
  return lines.filter((line) => own.has(line)).length > lines.length / 2;
}

/** Of the lines that a change adds or removes, how many it has been made for in a text, and how many not. */
export function progressOf(
  text: string,
  before: string,
  after: string,
): { made: number; left: number } {
  const [own, old, next] = [tellingLines(text), tellingLines(before), tellingLines(after)];
  const states = [
    ...[...next].filter((line) => !old.has(line)).map((line) => own.has(line)),
    ...[...old].filter((line) => !next.has(line)).map((line) => !own.has(line)),
  ];
  const made = states.filter(Boolean).length;
  return { made, left: states.length - made };
}
