import type { Entries, Expect } from "../../config/expect.js";
import type { Code, Value } from "../../config/value.js";
import type { Span } from "../../source/span.js";
import type { BaseContext } from "../../table/context.js";
import { ROUTE_OPTIONS } from "../../table/options.js";
import type { Docs, HttpSettings, UploadSettings } from "../../table/settings.js";
import { FILE_KINDS, UPLOAD_OPERATIONS } from "../../table/settings.js";
import { readNamedLimits, readRateLimit } from "./limits.js";
import { defined, entriesOrOff } from "./switch.js";
import { readPlainPath } from "./top-level.js";
import { DEFAULT_MAX_COUNT, FILE_LIMITS, readFileLimits } from "./uploads.js";

export function readHttpSettings(
  top: Entries<"limits" | "rateLimit" | "uploads" | "docs">,
  context: BaseContext,
): HttpSettings {
  const { expect, host, layout } = context;
  return {
    rateLimit: top.rateLimit && readRateLimit(top.rateLimit.value, expect),
    limits: readNamedLimits(top.limits?.value, context),
    uploads: top.uploads && readUploadSettings(top.uploads.value, top.uploads.keySpan, expect),
    docs: readDocs(top.docs?.value, expect),
    hasHandlerStubs: () =>
      host
        .readDirectory(layout.modules)
        .filter((entry) => entry.isDirectory)
        .flatMap(({ name }) =>
          host.readDirectory(`${layout.modules}/${name}`).map((file) => `${name}/${file.name}`),
        )
        .filter((path) => path.endsWith(".handler.ts"))
        .some((path) => host.readFile(`${layout.modules}/${path}`)?.includes("/custom/handlers")),
  };
}

function readDocs(value: Value | undefined, expect: Expect): Docs {
  const keys = ["title", "version", "description", "path", "authentication", "allow"] as const;
  const options = value ? entriesOrOff(value, keys, "docs", expect) : {};
  if (!options) return { info: {} };
  const text = (key: (typeof keys)[number]): string | undefined =>
    expect.string(options[key]?.value)?.value;
  const { authentication, allow } = options;
  const span = (allow ?? authentication)?.keySpan;
  return {
    guard: span && { span, options: { authentication, allow } },
    page: readPlainPath(options.path?.value, expect) ?? ["docs"],
    info: defined({
      title: text("title"),
      version: text("version"),
      description: text("description"),
    }),
  };
}

function readUploadSettings(value: Value, span: Span, expect: Expect): UploadSettings | undefined {
  const limitKeys = [...FILE_LIMITS, "maxCount"] as const;
  const routeKeys = ROUTE_OPTIONS.filter((key) => key !== "uploads");
  const own = ["dir", "storage", "baseUrl", ...limitKeys, ...FILE_KINDS] as const;
  const keys = [...own, ...UPLOAD_OPERATIONS, ...routeKeys];
  const options = entriesOrOff(value, keys, "the uploads section", expect);
  if (!options) return undefined;
  if (options.dir && options.storage) {
    const message = '"dir" is the folder of the default storage, which "storage" replaces.';
    expect.findings.error("bad-value", options.dir.keySpan, message, { hint: "Keep one of them." });
  }
  const limits = readFileLimits(options, expect);
  const maxCount = expect.integer(options.maxCount?.value, 1) ?? DEFAULT_MAX_COUNT;
  const kinds = FILE_KINDS.map((kind): [string, UploadSettings["kinds"][string]] => {
    const given = expect.entries(options[kind]?.value, limitKeys, kind);
    const most = expect.integer(given.maxCount?.value, 1) ?? maxCount;
    const only = kind === "files" || given.allowedFileTypes ? undefined : kind;
    return [kind, { ...limits, ...readFileLimits(given, expect), kind: only, maxCount: most }];
  });
  return {
    ...limits,
    span,
    dir: expect.string(options.dir?.value)?.value,
    storage: readStorage(options.storage?.value, expect),
    baseUrl: readBaseUrl(options.baseUrl?.value, expect),
    kinds: Object.fromEntries(kinds),
    options,
  };
}

function readStorage(value: Value | undefined, expect: Expect): Code | undefined {
  if (value?.kind === "object") return value.code;
  const wanted = "an object with save, open and remove";
  return value?.kind === "function" ? expect.mismatch(value, wanted) : expect.code(value, wanted);
}

function readBaseUrl(value: Value | undefined, expect: Expect): string | undefined {
  const url = expect.string(value);
  if (!url || /^https?:\/\/[^\s?#]+$/.test(url.value)) return url?.value.replace(/\/+$/, "");
  return expect.mismatch(url, 'a URL such as "https://files.example.com"');
}
