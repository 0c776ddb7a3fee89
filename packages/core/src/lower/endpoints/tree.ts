import type { Entries, Expect } from "../../config/expect.js";
import { contentSpan } from "../../config/expect.js";
import type { Entry, ObjectValue, Value } from "../../config/value.js";
import type { Span } from "../../source/span.js";
import type { Context } from "../../table/context.js";
import type { EndpointMethod } from "../../table/endpoint.js";
import { ENDPOINT_METHODS } from "../../table/endpoint.js";
import { ROUTE_OPTIONS } from "../../table/options.js";
import type { Defaults } from "./defaults.js";
import { meansDefaults, readDefaults } from "./defaults.js";
import { calleeOf, constructorArgument, eitherOf, given } from "./forms.js";

const INHERITED = [
  ...(["Scheme", "Merge", "Params", "Key", "Parse", "Limits", "Links", "Doc", "Private"] as const),
  ...ROUTE_OPTIONS,
] as const;
const CALLBACKS = [...ENDPOINT_METHODS, "MID"] as const;
const ENDPOINT_KEYS = ["Subs", "Sub", "Methods", ...CALLBACKS, ...INHERITED] as const;
const DATA_KEYS = ["Query", ...INHERITED] as const;
const AUTH_KEYS = ["Proc", ...DATA_KEYS] as const;
const MID_KEYS = ["Query", "Proc", "Params", "Doc"] as const;
const SEGMENT = /^(?!\.+$)[\p{L}\p{N}_.~-]+$/u;

/** The options of an endpoint or of one of its methods. */
export type Level = Entries<(typeof AUTH_KEYS)[number]>;

export interface Callback {
  /** The method's key. */
  span: Span;
  options: Level;
  /** What the callback returns. Absent when that cannot be read. */
  object?: ObjectValue;
}

export interface Endpoint {
  name: string;
  span: Span;
  base: Base;
  options: Level;
  subs?: Value;
  /** In the order of `ENDPOINT_METHODS`. */
  methods: Map<EndpointMethod, Callback>;
  mid?: Callback;
  defaults: Defaults;
  /** Whether its options, and so its parent and its methods, are unknown. */
  isUnreadable: boolean;
}

export interface Base {
  name: string;
  /** Its key in the first tree that has it. */
  span: Span;
  segment: string;
  /** By lower-case name. */
  endpoints: Map<string, Endpoint>;
}

/** The bases of one tree or of a list of trees. Bases of one name are one base. */
export function readBases(value: Value | undefined, context: Context): Base[] {
  const { expect } = context;
  const items = value?.kind === "array" ? value.items : [value];
  const trees = items.flatMap((item) => expect.object(item, "an endpoint tree") ?? []);
  const bases = new Map<string, Base>();
  for (const [tree, defaults] of readDefaults(trees, context)) {
    for (const entry of tree.entries) {
      if (meansDefaults(entry)) continue;
      checkName(entry, expect);
      const segment = entry.key.toLowerCase();
      const { key: name, keySpan: span } = entry;
      const base = bases.get(segment) ?? { name, span, segment, endpoints: new Map() };
      const target = { kind: "base", name: base.name, span: base.span } as const;
      if (bases.has(segment)) expect.findings.references.push({ span, target });
      else expect.findings.declarations.push(target);
      bases.set(segment, base);
      const { Actions } = expect.entries(entry.value, ["Actions"], `the base ${entry.key}`);
      for (const action of expect.object(Actions?.value)?.entries ?? []) {
        if (action.value.kind !== "undefined") addEndpoint(action, base, defaults, expect);
      }
    }
  }
  return [...bases.values()];
}

function checkName({ key, keySpan }: Entry, { findings }: Expect): void {
  if (SEGMENT.test(key)) return;
  findings.error("bad-value", keySpan, `"${key}" cannot be one segment of a path.`, {
    hint: "Use letters, digits, dots, dashes and underscores. Parameters go in Scheme, parents in Subs.",
  });
}

function addEndpoint(entry: Entry, base: Base, defaults: Defaults, expect: Expect): void {
  const { key: name, keySpan: span, value } = entry;
  const twin = base.endpoints.get(name.toLowerCase());
  if (twin) {
    const message = `${base.name} already has an endpoint "${twin.name}".`;
    return expect.findings.error("duplicate-route", span, message, {
      hint: "Names match in any letter case. Rename one, or put their methods together.",
    });
  }
  if (name !== "/") {
    checkName(entry, expect);
    expect.findings.declarations.push({ kind: "endpoint", name, span });
  }
  const kind = value.kind === "form" ? calleeOf(value) : undefined;
  const isKnown = kind !== undefined && /^Route(DB|AU)(\.Namespace)?$/.test(kind);
  if (!isKnown) expect.mismatch(value, "new RouteDB({…}) or new RouteAU({…})");
  const isClass = isKnown && value.kind === "form" && !kind.endsWith("Namespace");
  const argument = isClass ? constructorArgument(value, expect) : undefined;
  const options = expect.entries(argument, ENDPOINT_KEYS, "an endpoint");

  const methods = new Map<EndpointMethod, Callback>();
  for (const method of ENDPOINT_METHODS) {
    const keys = kind === "RouteAU" ? AUTH_KEYS : DATA_KEYS;
    const callback = readCallback(options[method], keys, `a method of ${kind}`, expect);
    if (callback) methods.set(method, callback);
  }
  checkMethodList(options, expect);
  base.endpoints.set(name.toLowerCase(), {
    name,
    span,
    base,
    options,
    subs: given(eitherOf(options.Subs, options.Sub, expect)),
    methods,
    mid: readCallback(options.MID, MID_KEYS, "MID", expect),
    defaults,
    isUnreadable: !isKnown || (argument !== undefined && argument.kind !== "object"),
  });
}

function readCallback(
  entry: Entry | undefined,
  keys: readonly (keyof Level)[],
  owner: string,
  expect: Expect,
): Callback | undefined {
  const value = given(entry);
  if (!entry || !value) return undefined;
  const result = value.kind === "function" ? value.result() : value;
  if (!result) {
    const message = `${entry.key} must do nothing but return its options.`;
    expect.findings.error("not-static", entry.keySpan, message, {
      hint: `Write ${entry.key}: () => ({ Query: … }), with the object in parentheses.`,
    });
  }
  const object = expect.object(result, "a callback that returns an object");
  return { span: entry.keySpan, object, options: expect.entries(object, keys, owner) };
}

function checkMethodList(options: Entries<(typeof ENDPOINT_KEYS)[number]>, expect: Expect): void {
  const list = given(options.Methods);
  const items = expect.strings(list);
  if (!list || !items) return;
  const defined = CALLBACKS.filter((method) => given(options[method]));
  const found = items.map((item) =>
    expect.findings.resolve({
      name: item.value,
      span: contentSpan(item),
      among: defined.map((name) => ({ name })),
      kind: "method",
      code: "bad-value",
      message: `Methods lists "${item.value}", but the endpoint has no such callback.`,
      hint: "Add the callback, or take the name out. Methods may be left out altogether.",
    }),
  );
  const missing = defined.filter((name) => name !== "MID" && !found.some((m) => m?.name === name));
  if (missing.length === 0 || found.includes(undefined)) return;
  const text = `[${defined.map((name) => `"${name}"`).join(", ")}]`;
  expect.findings.error("bad-value", list.span, `Methods leaves out ${missing.join(" and ")}.`, {
    hint: "List every callback, or leave Methods out.",
    fixes: [{ title: `Change to ${text}`, edits: [{ span: list.span, text }] }],
  });
}
