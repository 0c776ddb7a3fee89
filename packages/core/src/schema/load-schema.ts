import type { StringValue } from "../config/value.js";
import type { Findings } from "../source/findings.js";
import type { Host } from "../source/host.js";
import type { DataModel } from "./data-model.js";

export interface SchemaLocation {
  root: string;
  /** The config's `schema`. */
  configured?: StringValue;
}

export class SchemaCache {}

export function loadSchema(
  _location: SchemaLocation,
  _host: Host,
  _findings: Findings,
  _cache?: SchemaCache,
): DataModel | undefined {
  return undefined;
}
