import { format } from "oxfmt";

const WIDTH = 100;

export async function formatSource(path: string, text: string): Promise<string> {
  const { code, errors } = await format(path, text, { printWidth: WIDTH, endOfLine: "lf" });
  const [error] = errors;
  if (error) throw new Error(`The code for ${path} does not parse: ${error.message}\n${text}`);
  return code;
}

/** Indented JSON that keeps short objects on one line, which makes a large document a third as long. */
export function formatJson(value: unknown): string {
  return `${layOut(value, "")}\n`;
}

function layOut(value: unknown, indent: string): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value) ?? "null";
  const inner = `${indent}  `;
  const isArray = Array.isArray(value);
  const members = isArray
    ? value.map((item) => layOut(item, inner))
    : Object.entries(value)
        .filter(([, item]) => item !== undefined)
        .map(([key, item]) => `${JSON.stringify(key)}: ${layOut(item, inner)}`);
  if (members.length === 0) return isArray ? "[]" : "{}";
  const length = members.reduce((sum, member) => sum + member.length + 2, indent.length);
  if (length <= WIDTH && !members.some((member) => member.includes("\n"))) {
    return isArray ? `[${members.join(", ")}]` : `{ ${members.join(", ")} }`;
  }
  const body = `\n${inner}${members.join(`,\n${inner}`)}\n${indent}`;
  return isArray ? `[${body}]` : `{${body}}`;
}
