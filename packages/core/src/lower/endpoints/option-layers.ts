import type { Entry } from "../../config/value.js";
import { fromPrimitive } from "../../config/values.js";
import type { Context } from "../../table/context.js";
import type { OptionLayer } from "../../table/options.js";
import { ROUTE_OPTIONS } from "../../table/options.js";
import { eitherOf, given } from "./forms.js";
import type { Endpoint, Level } from "./tree.js";

/** The route options of an endpoint or a method, in which `Limits` is `limits`. */
export function layerOf(level: Level, { expect }: Context): OptionLayer {
  if (!level.Limits && level.Private?.value.kind !== "null") return level;
  const entry = eitherOf(level.Limits, level.limits, expect);
  const Private = given(level.Private) && level.Private;
  return Object.assign({}, level, { limits: given(entry) && entry, Private });
}

function isFalse(entry: Entry | undefined): boolean {
  return entry?.value.kind === "boolean" && !entry.value.value;
}

/** The entry of a level that asks for a login. */
function closing({ authentication, Private, allow }: OptionLayer): Entry | undefined {
  if (isFalse(authentication)) return undefined;
  return authentication ?? (isFalse(Private) ? undefined : Private) ?? allow;
}

/** `NoData` runs for callers without a login, so it opens the route, but never behind a rule's back. */
export function openedByNoData(
  method: OptionLayer,
  endpoint: OptionLayer,
  noData: Entry,
  { findings }: Context,
): OptionLayer {
  if (isFalse(method.authentication)) return method;
  const speaks = method.authentication ?? method.Private ?? method.allow;
  const rival = closing(speaks ? { ...method, allow: undefined } : endpoint);
  if (rival) {
    const message = `NoData runs when nobody is logged in, but "${rival.key}" asks for a login.`;
    findings.error("bad-value", noData.keySpan, message, {
      hint: "Remove one of them, or open this method with authentication: false.",
    });
    return method;
  }
  if (!speaks && isFalse(endpoint.authentication)) return method;
  const value = fromPrimitive(false, noData.value.code);
  return { ...method, authentication: { ...noData, key: "authentication", value } };
}

/** What only an endpoint's own methods can use. */
const FOR_METHODS = [...ROUTE_OPTIONS, "Private", "Limits", "Links", "Key", "Parse"] as const;

/** An option on a parent looks as if it held for the endpoints below it. */
export function warnOfIdleParent({ name, options }: Endpoint, { findings }: Context): void {
  const rule = closing(options);
  for (const key of FOR_METHODS) {
    const entry = options[key];
    const value = given(entry);
    const isEmpty = isFalse(entry) || (value?.kind === "array" && value.items.length === 0);
    if (!entry || !value || (isEmpty && entry !== rule)) continue;
    const message = `${name} has no methods, and "${key}" does not reach the endpoints below it.`;
    findings.warn("bad-value", entry.keySpan, message, {
      hint: `Repeat it on each of them${entry === rule ? ", or check the caller in a MID" : ""}.`,
    });
  }
}
