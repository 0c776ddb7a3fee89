import type { Entries } from "../../config/expect.js";
import type { Entry, Value } from "../../config/value.js";
import type { Model } from "../../schema/data-model.js";
import { unknownName } from "../../source/findings.js";
import { groupBy } from "../../source/group-by.js";
import type { Span } from "../../source/span.js";
import type { Context } from "../../table/context.js";
import { MODEL_ROUTE_OPTIONS } from "../../table/options.js";

export const RESOURCE_OPERATIONS = ["rA", "c", "r", "u", "d"] as const;
const RESOURCE_KEYS = [
  ...RESOURCE_OPERATIONS,
  "param",
  "where",
  "via",
  ...MODEL_ROUTE_OPTIONS,
] as const;

/** An entry of the `resources` section whose model and parent are known. */
export interface Resource {
  model: Model;
  /** The last segment of its key. */
  name: string;
  span: Span;
  entries: Entries<(typeof RESOURCE_KEYS)[number]>;
  parent?: Resource;
}

interface Declared extends Omit<Resource, "model" | "parent"> {
  model?: Model;
  entry: Entry;
  /** The segments ahead of its name. */
  parentPath: string[];
  parentSpan: Span;
}

const KEY = /^(\/?)((?:[\w.~-]+\/)*)([\w~-][\w.~-]*)\(([^()]*)(\)?)$/d;

/** Parents come ahead of their children. A resource with a mistake in its key is left out. */
export function readResources(section: Value | undefined, context: Context): Resource[] {
  const declared = (context.expect.object(section)?.entries ?? []).flatMap(
    (entry) => readKey(entry, context) ?? [],
  );
  const byName = groupBy(declared, (item) => item.name);
  const chains = new Map<Declared, Declared[] | undefined>();

  /** The resource and its ancestors, outermost first. */
  function chainOf(item: Declared): Declared[] | undefined {
    if (chains.has(item)) return chains.get(item);
    // Marked first, so that a resource is never its own ancestor.
    chains.set(item, undefined);
    const candidates = (byName.get(item.parentPath.at(-1) ?? "") ?? []).filter(
      (other) => other !== item,
    );
    const known = candidates.map(chainOf).filter((chain) => chain !== undefined);
    const above = item.parentPath.length === 0 ? [] : pickParent(item, known);
    if (above) chains.set(item, [...above, item]);
    else chains.delete(item);
    return above && [...above, item];
  }

  function pickParent(item: Declared, known: Declared[][]): Declared[] | undefined {
    const wanted = item.parentPath.join("/");
    const exact = known.filter((chain) => pathOf(chain) === wanted);
    const fitting =
      exact.length > 0 ? exact : known.filter((chain) => pathOf(chain).endsWith(`/${wanted}`));
    return fitting.length === 1 || exact.length > 0 ? fitting[0] : undefined;
  }

  const resolved = declared.map((item) => ({ item, chain: chainOf(item) }));
  const known = resolved.flatMap(({ chain }) => (chain ? [chain] : []));
  const resources = new Map<Declared, Resource>();
  for (const { item, chain } of resolved.sort(
    (a, b) => (a.chain?.length ?? 0) - (b.chain?.length ?? 0),
  )) {
    const above = chain?.at(-2);
    describeParent(item, above, known, context);
    if (!chain) reportParent(item, declared, known, context);
    const parent = above && resources.get(above);
    if (chain && item.model && (!above || parent)) {
      resources.set(item, { ...item, model: item.model, parent });
    }
  }
  return [...resources.values()];
}

function pathOf(chain: readonly Declared[]): string {
  return chain.map((item) => item.name).join("/");
}

function readKey(entry: Entry, context: Context): Declared | undefined {
  const { findings, schema, expect } = context;
  const match = KEY.exec(entry.key);
  const spanOf = (group: number): Span => entry.keySpanOf(...(match?.indices?.[group] ?? [0, 0]));
  const [, slash = "", parents = "", name = "", modelName = "", closing] = match ?? [];
  const malformed = (): undefined => {
    findings.error("bad-value", entry.keySpan, `"${entry.key}" is not the key of a resource.`, {
      hint: 'Write "/projects(Project)", or "/projects/tasks(Task)" to nest it.',
    });
  };
  if (!closing) malformed();
  const start = entry.key.startsWith("/") ? 1 : 0;
  const parentSpan = entry.keySpanOf(
    start,
    match ? slash.length + Math.max(0, parents.length - 1) : entry.key.length,
  );
  const declared = { name, entry, parentSpan, parentPath: parents.split("/").filter(Boolean) };
  // A key that is still being typed gets its completions all the same.
  if (!match) return { ...declared, span: entry.keySpan, entries: {} };
  if (!closing) {
    const candidates = schema.models.map((model) => ({ name: model.name, kind: "model" as const }));
    findings.slots.push({ span: spanOf(4), candidates: () => candidates });
    return { ...declared, span: spanOf(3), entries: {} };
  }
  const model = findings.resolve({
    name: modelName,
    span: spanOf(4),
    among: schema.models,
    kind: "model",
    code: "unknown-model",
    message: `The schema has no model "${modelName}".`,
    ignoreCase: true,
  });
  findings.declarations.push({ kind: "resource", name, span: spanOf(3) });
  const entries = expect.entries(entry.value, RESOURCE_KEYS, "a resource");
  return { ...declared, model, span: spanOf(3), entries };
}

function describeParent(
  item: Declared,
  parent: Declared | undefined,
  known: readonly Declared[][],
  { findings }: Context,
): void {
  if (parent) {
    const target = { kind: "resource", name: parent.name, span: parent.span } as const;
    findings.references.push({ span: item.parentSpan, target });
  } else if (item.name !== "" && item.parentPath.length === 0) return;
  const others = known.filter((chain) => !chain.includes(item) && chain.at(-1)?.name);
  findings.slots.push({
    span: item.parentSpan,
    candidates: () =>
      others.map((chain) => ({
        kind: "resource",
        name: pathOf(chain),
        detail: chain.at(-1)?.model?.name,
      })),
  });
}

function reportParent(
  item: Declared,
  declared: readonly Declared[],
  known: readonly Declared[][],
  { findings }: Context,
): void {
  const wanted = item.parentPath.join("/");
  const paths = known.map(pathOf).filter(Boolean);
  const several = paths.filter((path) => path.endsWith(`/${wanted}`));
  if (several.length > 1) {
    findings.error("unknown-parent", item.parentSpan, `Several resources are called "${wanted}".`, {
      hint: `Name the whole chain: ${several.join(" or ")}.`,
    });
    return;
  }
  // When the parent's own key is at fault, that is the one mistake.
  const placed = new Set(known.map((chain) => chain.at(-1)));
  const broken = declared.filter((other) => other !== item && !placed.has(other));
  const blamed = broken.find((other) => other.name === item.parentPath.at(-1));
  const isRootCause =
    blamed && !broken.concat(item).some((other) => other.name === blamed.parentPath.at(-1));
  if (isRootCause) return;
  const short = item.parentPath.length === 1;
  const diagnostic = unknownName({
    name: wanted,
    span: item.parentSpan,
    among: paths.map((path) => ({ name: short ? (path.split("/").at(-1) ?? path) : path })),
    code: "unknown-parent",
    message: blamed
      ? `"${wanted}" is nested in a circle.`
      : `There is no resource "${wanted}" to nest in.`,
  });
  findings.report({ severity: "error", ...diagnostic });
}
