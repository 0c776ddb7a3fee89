import type { Findings } from "../source/findings.js";
import type { Host } from "../source/host.js";
import type { Value } from "./value.js";

export interface Config {
  /** Absent when the project has no config file. */
  file?: string;
  value?: Value;
}

export class ConfigCache {}

export function readConfig(
  _root: string,
  _host: Host,
  _findings: Findings,
  _cache?: ConfigCache,
): Config {
  return {};
}
