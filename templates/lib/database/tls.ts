import type { ConnectionOptions } from "node:tls";
import { createSecureContext } from "node:tls";
import type { UrlParameters } from "./url-parameters.js";
import { badParameter } from "./url-parameters.js";

export interface Tls {
  /** False for no TLS. */
  options: ConnectionOptions | false;
  /** A server that has no TLS may be used without it. */
  isOptional: boolean;
  /** The parameters that asked for it, for messages. */
  names: string;
}

type Mode = "off" | "optional" | "unchecked" | "chain" | "full";

/** In the words of libpq, MySQL's clients and the drivers. */
const MODES = {
  disable: "off",
  disabled: "off",
  false: "off",
  0: "off",
  allow: "optional",
  prefer: "optional",
  preferred: "optional",
  "no-verify": "unchecked",
  required: "unchecked",
  "verify-ca": "chain",
  verify_ca: "chain",
  // libpq would check nothing here. The pg driver does, and apps rely on that.
  require: "full",
  "verify-full": "full",
  verify_identity: "full",
  true: "full",
  1: "full",
} as const satisfies Record<string, Mode>;

const MODE_NAMES = ["sslmode", "ssl-mode", "ssl_mode", "sslMode", "ssl"];
const ABOUT_TLS = /ssl|tls/i;
/** pg reads this one itself. */
const FOR_DRIVER = "sslnegotiation";

/** Undefined when the URL says nothing of TLS. A parameter that cannot be honoured is an error. */
export function readTls(parameters: UrlParameters): Tls | undefined {
  const given = (): string[] =>
    [...parameters.rest.keys()].filter((name) => ABOUT_TLS.test(name) && name !== FOR_DRIVER);
  const names = given().join("`, `");
  if (names === "") return undefined;

  const accept = parameters.choice("sslaccept", ["strict", "accept_invalid_certs"]);
  const files = readFiles(parameters);
  const mode = readMode(parameters, files.ca !== undefined);
  const [unknown] = given();
  if (unknown) throw badParameter(unknown, "is not supported. Use `sslmode` and `sslaccept`");
  if (mode === "off") return { options: false, isOptional: false, names };
  try {
    createSecureContext(files);
  } catch (error) {
    throw badParameter(names, `give no usable certificate: ${(error as Error).message}`);
  }

  const isLax = (mode === "optional" || mode === "unchecked") && files.ca === undefined;
  const rejectUnauthorized = accept ? accept === "strict" : !isLax;
  // Without an authority of its own, anyone's certificate would pass for the server's.
  const skipsName = mode !== "full" && files.ca !== undefined && accept !== "strict";
  return {
    options: {
      ...files,
      rejectUnauthorized,
      ...(skipsName && { checkServerIdentity: () => undefined }),
    },
    isOptional: mode === "optional",
    names,
  };
}

function readMode(parameters: UrlParameters, hasAuthority: boolean): Mode {
  const followsLibpq = parameters.text("uselibpqcompat") === "true";
  const words = Object.keys(MODES);
  const [word] = MODE_NAMES.flatMap((name) => parameters.choice(name, words) ?? []);
  if (word === "require" && followsLibpq) return hasAuthority ? "chain" : "unchecked";
  return word === undefined ? "full" : MODES[word as keyof typeof MODES];
}

function readFiles(parameters: UrlParameters): ConnectionOptions {
  // libpq's word for the authorities that Node trusts anyway.
  parameters.rest.delete("sslrootcert", "system");
  const first = (...names: string[]): Buffer | undefined =>
    names.map((name) => parameters.file(name)).find(Boolean);
  const key = first("sslkey", "ssl-key");
  // To Prisma `sslcert` is the authority's. To libpq it is the client's, and comes with a key.
  const cert = first("ssl-cert", ...(key ? ["sslcert"] : []));
  const ca = first("sslrootcert", "sslca", "ssl-ca", "sslcert");
  const pfx = first("sslidentity");
  const passphrase = parameters.text("sslpassword");
  return {
    ...(ca && { ca }),
    ...(cert && { cert }),
    ...(key && { key }),
    ...(pfx && { pfx }),
    ...(passphrase && { passphrase }),
  };
}

/** Throws if TLS is why a connection failed. Waiting does not mend that, as it may an outage. */
export function refuseTlsFailure(error: unknown, { names }: Tls): void {
  const message = error instanceof Error ? error.message : "";
  const isLost = /disconnected before/.test(message);
  if (isLost || !/\bssl\b|\btls|certificate/i.test(message)) return;
  const advice = /certificate/i.test(message)
    ? ". Name the server's authority in `sslcert`, or trust anyone with `sslaccept=accept_invalid_certs`"
    : "";
  throw badParameter(names, `asks for TLS, which failed: ${message.split("\n")[0]}${advice}`);
}
