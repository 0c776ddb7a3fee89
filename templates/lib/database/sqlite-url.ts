import { badParameter, UrlParameters } from "./url-parameters.js";

/** Takes Prisma's parameters out of a file's URL, since libsql would refuse them at the first query. */
export function withoutPrismaParameters<Config extends { url: string }>(config: Config): Config {
  if (!config.url.startsWith("file:")) return config;
  const parameters = new UrlParameters(config.url);
  // An upper bound that always holds: there is one connection.
  parameters.integer("connection_limit", 1);
  const timeout = parameters.duration("socket_timeout");
  const known = parameters.address === "file::memory:" ? ["cache"] : ["tls", "authToken"];
  const unknown = [...parameters.rest.keys()].find((name) => !known.includes(name));
  if (unknown !== undefined) throw badParameter(unknown, "is not supported on SQLite");
  return { ...config, url: parameters.remainingUrl, ...(timeout !== undefined && { timeout }) };
}
