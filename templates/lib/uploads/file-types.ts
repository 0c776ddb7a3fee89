import { extname } from "node:path";

/** Extensions such as `.png` and media types such as `image/*`, or a pattern for the extension. */
export type AllowedTypes = readonly string[] | RegExp;

/** How much of a file's start is needed to tell its type. */
export const HEAD_SIZE = 4100;

const KINDS: Record<string, string[]> = {
  images: "jpg jpeg png gif webp avif heic heif bmp tif tiff ico svg".split(" "),
  videos: "mp4 m4v mov webm mkv avi mpg mpeg ogv 3gp".split(" "),
  documents: "pdf txt md csv tsv rtf doc docx xls xlsx ppt pptx odt ods odp epub".split(" "),
};

/** Formats that have no signature. All that can be checked is that they are not binary. */
const TEXT_TYPES = new Map(
  Object.entries({
    txt: "text/plain",
    md: "text/markdown",
    csv: "text/csv",
    tsv: "text/tab-separated-values",
    html: "text/html",
    htm: "text/html",
    ics: "text/calendar",
    vcf: "text/vcard",
    json: "application/json",
    xml: "application/xml",
    svg: "image/svg+xml",
  }),
);

/** Extensions whose files start alike, so that any of them may be taken for another. */
const FAMILIES = [
  "jpg jpeg",
  "png apng",
  "tif tiff",
  "heic heif",
  "mpg mpeg",
  "mp4 m4v m4a m4b mov 3gp",
  "webm mkv",
  "ogg oga ogv ogx opus",
  "cfb doc xls ppt msi",
  "gz tgz tar.gz",
  "zip docx xlsx pptx odt ods odp epub jar apk",
].map((family) => family.split(" "));

/** In lower case and without the dot. Empty for none, and for one that is no plain word. */
export function extensionOf(name: string): string {
  return /^\.([a-z\d]{1,10})$/.exec(extname(name).toLowerCase())?.[1] ?? "";
}

/** The folder for a file with this extension. */
export function kindOf(extension: string): string {
  return Object.keys(KINDS).find((kind) => KINDS[kind]?.includes(extension)) ?? "files";
}

/** The media type of a file, or undefined when its content is not what its extension says. */
export async function typeOf(extension: string, head: Buffer): Promise<string | undefined> {
  const textType = TEXT_TYPES.get(extension);
  if (textType) {
    const isUtf16 = /^(fffe|feff)/.test(head.toString("hex", 0, 2));
    const isText = isUtf16 || !head.includes(0);
    return isText && (extension !== "svg" || head.includes("<svg")) ? textType : undefined;
  }
  const { fileTypeFromBuffer, supportedExtensions } = await import("file-type");
  const family = FAMILIES.find((names) => names.includes(extension)) ?? [extension];
  // Nothing can be told of an unknown format, and it must not pass as one that it resembles.
  if (!family.some((name) => supportedExtensions.has(name))) return "application/octet-stream";
  const found = await fileTypeFromBuffer(head).catch(() => undefined);
  return found && family.includes(found.ext) ? found.mime : undefined;
}

export function isAllowed(allowed: AllowedTypes, extension: string, type: string): boolean {
  if (allowed instanceof RegExp) {
    // Held to the whole extension, or `/png/` would let `.pngx` in.
    const whole = new RegExp(`^\\.?(?:${allowed.source})$`, allowed.flags.replace(/[gy]/g, ""));
    return whole.test(`.${extension}`) || whole.test(extension) || whole.test(type);
  }
  const names = [`.${extension}`, type, type.replace(/\/.*/, "/*")];
  return names.some((name) => allowed.includes(name));
}
