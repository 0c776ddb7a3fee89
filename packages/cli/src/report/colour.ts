import { styleText } from "node:util";

export type Paint = (
  style: "red" | "green" | "yellow" | "cyan" | "dim" | "bold",
  text: string,
) => string;

/** Colours text for a terminal, and leaves it plain for a pipe or under NO_COLOR. */
export function paintFor(stream: NodeJS.WriteStream): Paint {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const isWanted = FORCE_COLOR ? FORCE_COLOR !== "0" : stream.isTTY && TERM !== "dumb";
  if (NO_COLOR || !isWanted) return (_style, text) => text;
  return (style, text) => styleText(style, text, { validateStream: false });
}

/** Text from a project's files must not steer the terminal. */
export function printable(text: string): string {
  return text.replace(/(?![\n\t])\p{Cc}/gu, "\uFFFD");
}
