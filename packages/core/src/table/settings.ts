import type { Entries } from "../config/expect.js";
import type { Code } from "../config/value.js";
import type { Span } from "../source/span.js";
import type { FileLimits, NamedLimit, RateLimit } from "./http-options.js";
import type { OptionLayer } from "./options.js";

export interface QuerySettings {
  filterMode: "AND" | "OR";
  defaultLimit: number;
  maxLimit: number;
}

export interface Settings {
  /** Empty, or such as `/api`: never with a slash at the end. */
  prefix: string;
  /** The app has routes of its own, which win, and its own health checks and 404s. */
  isEmbedded: boolean;
  query: QuerySettings;
  /** The status for a row that exists but that the caller may not read. */
  denyAs: 403 | 404;
}

export const FILE_KINDS = ["images", "videos", "documents", "files"] as const;

export const UPLOAD_OPERATIONS = ["uploadFile", "findFile", "updateFile", "deleteFile"] as const;

export type UploadOperation = (typeof UPLOAD_OPERATIONS)[number];

export interface UploadSettings extends FileLimits {
  span: Span;
  /** The folder of the default storage. */
  dir?: string;
  storage?: Code;
  baseUrl?: string;
  /** `kind` limits the files to that kind's types. It is absent where the config lists its own. */
  kinds: Record<string, FileLimits & { kind?: string; maxCount: number }>;
  /** The route options of the whole section, and of each route. */
  options: OptionLayer & Entries<UploadOperation>;
}

export interface Docs {
  /** Below the prefix. Undefined when there is to be no page. */
  page?: string[];
  info: { title?: string; version?: string; description?: string };
  /** Who may read the page and the document, if the config says. */
  guard?: { span: Span; options: OptionLayer };
}

export interface HttpSettings {
  rateLimit?: RateLimit | false;
  /** Undefined when the section is too broken to use. */
  limits?: NamedLimit[];
  uploads?: UploadSettings;
  docs: Docs;
  /** Whether the user's modules hold a handler stub, which may have outlived its route. */
  hasHandlerStubs(): boolean;
}
