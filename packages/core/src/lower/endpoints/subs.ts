import type { Expect } from "../../config/expect.js";
import { contentSpan } from "../../config/expect.js";
import type { StringValue } from "../../config/value.js";
import type { Fix, TextEdit } from "../../source/diagnostic.js";
import { unknownName } from "../../source/findings.js";
import { groupBy } from "../../source/group-by.js";
import type { Span } from "../../source/span.js";
import { nearest } from "../../source/suggest.js";
import type { Base, Endpoint } from "./tree.js";

const MOST_ANCESTORS = 32;

/** Each endpoint's ancestors, outermost first and without `/`. One with a mistake above has none. */
export type Ancestry = Map<Endpoint, Endpoint[]>;

interface Written {
  names: StringValue[];
  /** Undefined for a child of `/`. */
  parent?: Endpoint | "unknown";
}

/** Finds the parents in one base, and checks each `Subs` against them. */
export function readAncestry(base: Base, expect: Expect): Ancestry {
  const written = new Map<Endpoint, Written>();
  for (const endpoint of base.endpoints.values()) written.set(endpoint, readSubs(endpoint, expect));
  const ancestry = followParents(written, expect);
  const checker = new SubsChecker(base, written, ancestry, expect);
  for (const [endpoint, { names }] of written) if (names.length > 0) checker.check(endpoint, names);
  return ancestry;
}

function find(base: Base, { value }: StringValue): Endpoint | undefined {
  return value === "/" ? undefined : base.endpoints.get(value.toLowerCase());
}

function readSubs({ name, base, subs, isUnreadable }: Endpoint, expect: Expect): Written {
  if (!subs) return { names: [], parent: isUnreadable ? "unknown" : undefined };
  const all = expect.strings(subs);
  if (!all || subs.kind !== "array" || all.length < subs.items.length) {
    return { names: [], parent: "unknown" };
  }
  const names = all[0]?.value === "/" ? all.slice(1) : all;
  const last = names.at(-1);
  if (!last || name !== "/") return { names, parent: last && (find(base, last) ?? "unknown") };
  expect.findings.error("sub-cycle", subs.span, `"/" is above every endpoint of ${base.name}.`, {
    hint: "Remove its Subs.",
  });
  return { names: [] };
}

/** Visits each endpoint once, however long the chains are. */
function followParents(written: Map<Endpoint, Written>, expect: Expect): Ancestry {
  const ancestry: Ancestry = new Map();
  const seen = new Set<Endpoint>();
  for (const start of written.keys()) {
    const trail: Endpoint[] = [];
    let above: Written["parent"] = start;
    while (typeof above === "object" && !seen.has(above)) {
      seen.add(above);
      trail.push(above);
      above = written.get(above)?.parent;
    }
    if (above === "unknown") continue;
    if (above && trail.includes(above)) {
      reportCycle(trail.slice(trail.indexOf(above)), written, expect);
    }
    const known = above && ancestry.get(above);
    if (above && !known) continue;
    let ancestors = above && known ? [...known, above] : [];
    for (const endpoint of trail.reverse()) {
      if (ancestors.length > MOST_ANCESTORS) {
        const message = `An endpoint can have at most ${MOST_ANCESTORS} ancestors.`;
        const span = endpoint.subs?.span ?? endpoint.span;
        expect.findings.error("sub-chain", span, message, { hint: "Make the tree flatter." });
        break;
      }
      ancestry.set(endpoint, ancestors);
      ancestors = [...ancestors, endpoint];
    }
  }
  return ancestry;
}

function reportCycle(cycle: Endpoint[], written: Map<Endpoint, Written>, expect: Expect): void {
  // Where a cycle is told must not depend on the order of declaration.
  const first = cycle.reduce((least, next) => (next.name < least.name ? next : least));
  const at = cycle.indexOf(first);
  const names = [...cycle.slice(at), ...cycle.slice(0, at + 1)].map(({ name }) => name);
  const last = written.get(first)?.names.at(-1);
  const message = `${first.name} is below itself: ${names.join(" → ")}.`;
  expect.findings.error("sub-cycle", last ? contentSpan(last) : first.span, message, {
    hint: "The last name in Subs is the parent. Remove one of these links.",
  });
}

class SubsChecker {
  #children?: Map<Written["parent"], Endpoint[]>;

  constructor(
    readonly base: Base,
    readonly written: Map<Endpoint, Written>,
    readonly ancestry: Ancestry,
    readonly expect: Expect,
  ) {}

  check(endpoint: Endpoint, names: StringValue[]): void {
    const found = names.map((name) => find(this.base, name));
    for (const [index, name] of names.entries()) {
      const span = contentSpan(name);
      const target = found[index];
      const next = (): Endpoint[] => this.#next(endpoint, found.slice(0, index));
      this.expect.findings.slots.push({ span, candidates: () => next().map(asCandidate) });
      if (target) this.expect.findings.references.push({ span, target: asCandidate(target) });
      else this.#reportUnknown(endpoint, name, index, found, next());
    }
    const ancestors = this.ancestry.get(endpoint);
    if (!ancestors || !endpoint.subs || found.includes(undefined) || same(found, ancestors)) return;
    if (this.#copiesParent(endpoint)) return;
    const parent = ancestors.at(-1)?.name;
    const message = `Subs must list every ancestor, outermost first. Below ${parent}, that is ${listOf(ancestors)}.`;
    this.expect.findings.error("sub-chain", endpoint.subs.span, message, {
      hint: `Copy the Subs of ${parent}, and add its name.`,
      fixes: this.#chainFix(endpoint, ancestors),
    });
  }

  /** Whether its `Subs` is its parent's and the parent's name, so that any mistake is the parent's. */
  #copiesParent(endpoint: Endpoint): boolean {
    const namesOf = (each: Endpoint): string[] =>
      this.written.get(each)?.names.map(({ value }) => value.toLowerCase()) ?? [];
    const parent = this.written.get(endpoint)?.parent;
    return (
      typeof parent === "object" &&
      namesOf(endpoint).slice(0, -1).join("/") === namesOf(parent).join("/")
    );
  }

  /** Writes an endpoint's chain, and those of the endpoints below that copy it. */
  #chainFix(endpoint: Endpoint, ancestors: Endpoint[]): Fix[] {
    const chains = new Map([[endpoint, ancestors]]);
    const edits = new Map<Span, TextEdit>();
    for (const [each, chain] of chains) {
      if (each.subs) edits.set(each.subs.span, { span: each.subs.span, text: listOf(chain) });
      for (const child of this.#next(each, [each])) {
        if (!chains.has(child) && this.#copiesParent(child)) chains.set(child, [...chain, each]);
      }
    }
    return [{ title: `Change Subs to ${listOf(ancestors)}`, edits: [...edits.values()] }];
  }

  /** The names that may follow `before` in an endpoint's `Subs`. */
  #next(endpoint: Endpoint, before: (Endpoint | undefined)[]): Endpoint[] {
    if (before.includes(undefined)) return [];
    this.#children ??= groupBy(this.written.keys(), (child) => this.written.get(child)?.parent);
    const children = this.#children.get(before.at(-1)) ?? [];
    return children.filter((child) => child !== endpoint && child.name !== "/");
  }

  #reportUnknown(
    endpoint: Endpoint,
    name: StringValue,
    index: number,
    found: (Endpoint | undefined)[],
    next: Endpoint[],
  ): void {
    const isLast = index === found.length - 1;
    const nearestOf = (choices: Endpoint[]): Endpoint | undefined => {
      const meant = nearest(
        name.value,
        choices.map((choice) => choice.name),
      );
      return choices.find((choice) => choice.name === meant);
    };
    // An endpoint below this one has no ancestry, so a parent that is suggested makes no cycle.
    const possible = isLast ? [...this.ancestry.keys()] : this.ancestry.get(endpoint);
    const meant = nearestOf(next) ?? nearestOf(possible?.filter((e) => e.name !== "/") ?? []);
    const diagnostic = unknownName({
      name: name.value,
      span: contentSpan(name),
      among: meant ? [meant] : next,
      code: "unknown-sub",
      message: `${this.base.name} has no endpoint "${name.value}".`,
      hint: meant && "Subs names the endpoints above this one, outermost first.",
    });
    const above = meant && this.ancestry.get(meant);
    const chain = isLast ? above && [...above, meant] : this.ancestry.get(endpoint);
    if (meant && chain && !same(found.with(index, meant), chain)) {
      diagnostic.fixes = this.#chainFix(endpoint, chain);
    }
    this.expect.findings.report({ severity: "error", ...diagnostic });
  }
}

function asCandidate({
  name,
  span,
}: Endpoint): { kind: "endpoint" } & Pick<Endpoint, "name" | "span"> {
  return { kind: "endpoint", name, span };
}

function same(written: (Endpoint | undefined)[], ancestors: Endpoint[]): boolean {
  return written.length === ancestors.length && ancestors.every((item, i) => item === written[i]);
}

function listOf(endpoints: Endpoint[]): string {
  return `[${endpoints.map(({ name }) => JSON.stringify(name)).join(", ")}]`;
}
