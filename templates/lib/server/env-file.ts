import { existsSync, readFileSync } from "node:fs";
import { parseEnv } from "node:util";

/** Adds the file's variables to the environment. One that is already set wins over the file. */
export function loadEnvFile(path = ".env"): void {
  if (!existsSync(path)) return;
  const text = decode(readFileSync(path)).replace(/\r\n?/g, "\n");
  for (const [key, value = ""] of Object.entries<string | undefined>({ ...parseEnv(text) })) {
    // Node 20 takes a line of spaces, and what follows it, for a part of the next name.
    const name = key
      .slice(key.lastIndexOf("\n") + 1)
      .trim()
      .replace(/^export\s+/, "");
    if (name.startsWith("#")) continue;
    if (value.includes("\uFFFD")) console.warn(`${name} is misread: save ${path} as UTF-8.`);
    process.env[name] ??= value;
  }
}

/** Windows' editors and shells write a byte order mark, or UTF-16. Node's own loader reads neither. */
function decode(bytes: Buffer): string {
  // Such a file starts with a mark or with ASCII, half of whose bytes are zero in UTF-16.
  const isBigEndian = bytes[0] === 0xfe || bytes[0] === 0;
  const isUtf16 = isBigEndian || bytes[0] === 0xff || bytes[1] === 0;
  if (isBigEndian) bytes.subarray(0, bytes.length & ~1).swap16();
  return bytes.toString(isUtf16 ? "utf16le" : "utf8").replace(/^\uFEFF/gm, "");
}
