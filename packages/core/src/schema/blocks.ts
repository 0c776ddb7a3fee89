/** Offsets in the scanned text. */
export interface Range {
  start: number;
  end: number;
}

/** One field, enum value, `key = value` property or `@@attribute`. It may run over several lines. */
export interface BlockMember extends Range {
  /** Its first word, such as `email`, `url` or `@@id`. */
  name: string;
  /** What follows the name, with comments and the insides of strings blanked. */
  code: string;
}

export interface SchemaBlock extends Range {
  /** `model`, `view`, `enum`, `type`, `generator` or `datasource`. */
  keyword: string;
  name: string;
  nameStart: number;
  members: BlockMember[];
  isClosed: boolean;
}

const STRING_OR_COMMENT = /"(?:[^"\\\r\n]|\\.)*"?|\/\/[^\r\n]*|\/\*[^]*?(?:\*\/|$)/g;
const HEADER = /^(\s*)(model|view|enum|type|generator|datasource)(\s+)([^\s{}]+)\s*\{/;
const FIRST_WORD = /^@*[^\s=(@]*/;

/** Spaces in the place of all but line breaks, so that offsets and line numbers hold. */
export function blank(text: string): string {
  return text.replace(/[^\r\n]/g, " ");
}

/** The outline of a schema file. Prisma judges the text; this only says where things are. */
export function scanBlocks(text: string): SchemaBlock[] {
  const code = text.replace(STRING_OR_COMMENT, (found) =>
    found.startsWith('"') && found.length > 1 ? `"${blank(found.slice(2))}"` : blank(found),
  );
  const blocks: SchemaBlock[] = [];
  let block: SchemaBlock | undefined;
  let openBrackets = 0;

  for (const { 0: whole, index } of code.matchAll(/[^\r\n]+/g)) {
    const header = HEADER.exec(whole);
    if (header) {
      const [, indent = "", keyword = "", gap = "", name = ""] = header;
      const start = index + indent.length;
      const nameStart = start + keyword.length + gap.length;
      block = { keyword, name, nameStart, start, end: start, members: [], isClosed: false };
      blocks.push(block);
      openBrackets = 0;
    }
    if (!block) continue;

    const skipped = header?.[0].length ?? 0;
    const line = whole.slice(skipped);
    const isContinued = openBrackets > 0;
    let length = line.length;
    for (const { 0: bracket, index: at } of line.matchAll(/[()[\]{}]/g)) {
      if (bracket === "}" && openBrackets === 0) {
        length = at;
        block.isClosed = true;
        break;
      }
      openBrackets = Math.max(0, openBrackets + ("([{".includes(bracket) ? 1 : -1));
    }

    addLine(block.members, line.slice(0, length), index + skipped, isContinued);
    block.end = index + skipped + length + (block.isClosed ? 1 : 0);
    if (block.isClosed) block = undefined;
  }
  return blocks;
}

function addLine(members: BlockMember[], line: string, offset: number, isContinued: boolean): void {
  const content = line.trim();
  if (content === "") return;
  const end = offset + line.trimEnd().length;
  const last = members.at(-1);
  if (isContinued && last) {
    last.code += ` ${content}`;
    last.end = end;
    return;
  }
  const name = FIRST_WORD.exec(content)?.[0] ?? "";
  members.push({ name, code: content.slice(name.length).trim(), start: end - content.length, end });
}

/** The value of a property such as `provider = "sqlite"`, when that is a plain string. */
export function stringProperty(text: string, block: SchemaBlock, name: string): string | undefined {
  const member = block.members.find((candidate) => candidate.name === name);
  const written = member && text.slice(member.start + name.length, member.end);
  return /^\s*=\s*"(.*)"$/.exec(written ?? "")?.[1]?.replace(/\\(.)/g, "$1");
}
