import { readFileSync } from "node:fs";

export const read = (path: string) => readFileSync(new URL(`../${path}`, import.meta.url), "utf8");

/** The anchor that GitHub gives a heading. */
export const anchor = (heading: string) =>
  heading
    .replace(/^#+ /, "")
    .toLowerCase()
    .replace(/[^\w -]/g, "")
    .replaceAll(" ", "-");

/** A page of docs/ such as "config", or one of its main sections, such as "config#uploads". */
export function docText(place: string) {
  const [page, name] = place.split("#");
  const text = read(`docs/${page}.md`);
  if (!name) return text;
  const section = text.split(/^(?=## )/m).find((part) => anchor(part.split("\n")[0]!) === name);
  if (!section) throw new Error(`docs/${page}.md has no section #${name}.`);
  return section;
}

export function blocks(place: string, language: string) {
  const fenced = docText(place).matchAll(/^```(\w+)\n(.*?)^```/gms);
  return [...fenced].filter((block) => block[1] === language).map((block) => block[2]!);
}

/** The examples that start with a comment naming their file, by that path. */
export const filesOf = (place: string) =>
  Object.fromEntries(
    blocks(place, "ts").flatMap((text) => {
      const path = /^\/\/ (src\S+)/.exec(text)?.[1];
      return path ? [[path, text] as const] : [];
    }),
  );

/** The first config, with the schema beside it or else the first of its page. */
export const appOf = (place: string) => ({
  schema: blocks(place, "prisma")[0] ?? blocks(place.split("#")[0]!, "prisma")[0]!,
  config: blocks(place, "ts")[0],
});
