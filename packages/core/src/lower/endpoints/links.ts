import { contentSpan } from "../../config/expect.js";
import type { StringValue, Value } from "../../config/value.js";
import type { Candidate } from "../../source/findings.js";
import { unknownName } from "../../source/findings.js";
import { groupBy } from "../../source/group-by.js";
import type { Span } from "../../source/span.js";
import type { Context } from "../../table/context.js";
import type { EndpointLink, EndpointOperation, LinkPart } from "../../table/endpoint.js";
import { wireNames } from "../../table/endpoint.js";
import type { Segment } from "../../table/path.js";
import { expressPath, paramNames } from "../../table/path.js";
import { byPrecedence, sameText, shapeOf } from "../../table/precedence.js";
import type { Route } from "../../table/route.js";
import { paramCandidate } from "./params.js";
import type { Base, Endpoint } from "./tree.js";

/** A segment of a link as it is written. For a parameter, the span leaves out the colon. */
type Step = ({ kind: "fixed"; text: string } | { kind: "param"; name: string }) & { span: Span };

/** Matches `Links` with the GET routes of every kind. */
export class Linker {
  readonly #routes: Route[];
  #byShape?: Map<string, Route[]>;
  #candidates?: Candidate[];

  constructor(
    routes: readonly Route[],
    readonly owners: ReadonlyMap<Segment, Base | Endpoint>,
    /** The bases in which a mistake may have cost a route. */
    readonly faultyBases: ReadonlySet<string>,
    readonly context: Context,
  ) {
    this.#routes = routes.filter(({ method }) => method === "GET");
  }

  /** Gives one `Links` to the methods that share it. Each gets the links that it can fill. */
  link(value: Value, operations: readonly EndpointOperation[]): void {
    const { expect, findings } = this.context;
    const names = new Set<string>();
    for (const text of expect.strings(value) ?? []) {
      const steps = this.#stepsOf(text);
      const target = this.#resolve(text, steps)?.segments;
      if (!target) continue;
      const name = target.findLast((segment) => segment.kind === "fixed")?.text ?? "link";
      const isPaging = /^(prev|next)$/.test(name) && operations.some(({ paging }) => paging);
      if (names.has(name) || isPaging) {
        findings.error("bad-value", contentSpan(text), `Another link is called "${name}" too.`, {
          hint: "A link is returned under its last fixed segment. Keep one of the two.",
        });
      }
      names.add(name);
      const filled = operations.map((operation) => steps.map((s) => this.#fill(s, operation)));
      for (const [index, parts] of filled.entries()) {
        if (!parts.every((part) => part !== undefined)) continue;
        const link: EndpointLink = { name, parts, target };
        operations[index]?.links.push(link);
      }
      const [operation] = operations;
      if (!operation || filled.some((parts) => !parts.includes(undefined))) continue;
      const unfilled = steps[filled[0]?.indexOf(undefined) ?? 0];
      if (unfilled?.kind === "param") this.#reportUnfilled(unfilled, operation);
    }
  }

  #stepsOf(text: StringValue): Step[] {
    const { prefix } = this.context.settings;
    const steps = [...text.value.matchAll(/[^/]+/g)].map(({ 0: part, index }): Step => {
      const end = index + part.length;
      return /^:\w+$/.test(part)
        ? { kind: "param", name: part.slice(1), span: text.spanOf(index + 1, end) }
        : { kind: "fixed", text: part, span: text.spanOf(index, end) };
    });
    const hasPrefix = prefix !== "" && text.value.startsWith(`${prefix}/`) && !this.#find(steps);
    return hasPrefix ? steps.slice(prefix.split("/").length - 1) : steps;
  }

  #find(steps: Step[]): Route | undefined {
    this.#byShape ??= groupBy(this.#routes, ({ segments }) => shapeOf(segments));
    return this.#byShape.get(shapeOf(steps))?.[0];
  }

  /** A link may spell out the value of a parameter, as in `/posts/1`. */
  #findWithValues(steps: Step[]): Route | undefined {
    const takes = (segment: Segment, step?: Step): boolean => {
      if (segment.kind === "fixed") return step?.kind === "fixed" && sameText(segment, step);
      if (segment.kind !== "param" || step?.kind !== "fixed") return segment.kind === "param";
      // A constraint or a number tells a value from a misspelt name.
      return new RegExp(`^(?:${segment.pattern ?? "\\d+"})$`).test(step.text);
    };
    return this.#routes
      .filter(({ segments }) => segments.length === steps.length)
      .filter(({ segments }) => segments.every((segment, index) => takes(segment, steps[index])))
      .sort((a, b) => byPrecedence(a.segments, b.segments))[0];
  }

  #all(): Candidate[] {
    const candidates = (): Candidate[] =>
      this.#routes
        .filter(({ segments }) => segments.every(({ kind }) => /^(fixed|param)$/.test(kind)))
        .map(({ segments, span }) => ({ kind: "route", name: expressPath(segments), span }));
    return (this.#candidates ??= [...new Map(candidates().map((c) => [c.name, c])).values()]);
  }

  #resolve(text: StringValue, steps: Step[]): Route | undefined {
    const { findings } = this.context;
    const span = contentSpan(text);
    findings.slots.push({ span, candidates: () => this.#all() });
    const route = this.#find(steps) ?? this.#findWithValues(steps);
    if (!route) {
      const [first] = steps;
      if (first?.kind === "fixed" && this.faultyBases.has(first.text.toLowerCase()))
        return undefined;
      const diagnostic = unknownName({
        name: text.value,
        span,
        among: this.#all(),
        code: "unknown-link",
        message: `There is no route GET ${text.value || '""'}.`,
        hint: "Write the path of a GET route, such as /posts/:id. `routes list` shows them.",
      });
      findings.report({ severity: "error", ...diagnostic });
      return undefined;
    }
    const name = expressPath(route.segments);
    findings.references.push({ span, target: { kind: "route", name, span: route.span } });
    // A link holds the names of a base and its endpoints, so it must follow when one is renamed.
    for (const [index, step] of steps.entries()) {
      const owner = this.owners.get(route.segments[index] ?? step);
      if (!owner) continue;
      const kind = "endpoints" in owner ? "base" : "endpoint";
      const target: Candidate = { kind, name: owner.name, span: owner.span };
      findings.references.push({ span: step.span, target });
    }
    return route;
  }

  #fill(step: Step, { params, paths }: EndpointOperation): LinkPart | undefined {
    if (step.kind === "fixed") return step.text;
    const wanted = step.name.toLowerCase();
    const param = params.find((each) => wireNames(each).includes(wanted));
    if (param?.key.toLowerCase() === wanted) {
      this.context.findings.references.push({ span: step.span, target: paramCandidate(param) });
    }
    // The path holds a value as a client writes it, before any type or Format has changed it.
    const inPath = paths.flatMap(paramNames).find((name) => name.toLowerCase() === wanted);
    if (inPath !== undefined && (!param || param.in === "path")) return { inPath };
    return param && { param };
  }

  #reportUnfilled({ name, span }: Step & { name: string }, operation: EndpointOperation): void {
    const names = [
      ...operation.params.map(({ key }) => key),
      ...operation.paths.flatMap(paramNames),
    ];
    const diagnostic = unknownName({
      name,
      span,
      among: names.map((each) => ({ name: each })),
      code: "unknown-param",
      message: `Nothing fills :${name} in this link.`,
      hint: "Name a key of Params, or a parameter of this method's own path.",
    });
    this.context.findings.report({ severity: "error", ...diagnostic });
  }
}
