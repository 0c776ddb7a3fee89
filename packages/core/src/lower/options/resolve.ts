import type { Entries } from "../../config/expect.js";
import { HTTP_OPTIONS, resolveHttpOptions } from "./index.js";
import type { Access, RuleScope } from "../../policy/index.js";
import { ACCESS_OPTIONS, resolveAccess } from "../../policy/index.js";
import type { Context } from "../../table/context.js";
import type { Route, Target } from "../../table/route.js";

/** The keys that every level of every kind of route takes. */
export const ROUTE_OPTIONS = ["disabled", ...ACCESS_OPTIONS, ...HTTP_OPTIONS] as const;

/** The options written at one level. Endpoints also pass `Private`. */
export type OptionLayer = Entries<(typeof ROUTE_OPTIONS)[number] | "Private">;

/** The route whose options are being resolved. */
export interface Place extends Pick<Route, "method" | "segments" | "span"> {
  kind: Target["kind"];
  /** The rows that its rules may speak of. Empty for a route without a row. */
  rows: RuleScope["rows"];
}

export interface ResolvedOptions extends Pick<Route, "http"> {
  disabled: boolean;
  access: Access;
}

/** Merges `defaults` and the given levels, which go from general to specific. */
export function resolveOptions(
  levels: readonly OptionLayer[],
  place: Place,
  context: Context,
): ResolvedOptions {
  const layers = [context.defaults, ...levels];
  const disabled = isDisabled(layers, context);
  return {
    disabled,
    access: resolveAccess(layers, place, context),
    http: resolveHttpOptions(layers, place, disabled, context),
  };
}

export function isDisabled(layers: readonly OptionLayer[], { expect }: Context): boolean {
  const said = layers.map((layer) => expect.boolean(layer.disabled?.value));
  return said.findLast((value) => value !== undefined) ?? false;
}
