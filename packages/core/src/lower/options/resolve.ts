import { resolveAccess } from "../../policy/index.js";
import type { Access } from "../../table/access.js";
import type { Context } from "../../table/context.js";
import type { OptionLayer, Place } from "../../table/options.js";
import type { Route } from "../../table/route.js";
import { resolveHttpOptions } from "./index.js";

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
