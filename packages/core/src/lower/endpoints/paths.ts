import { contentSpan } from "../../config/expect.js";
import type { Value } from "../../config/value.js";
import type { Candidate } from "../../source/findings.js";
import { unknownName } from "../../source/findings.js";
import { nearest } from "../../source/suggest.js";
import type { Context } from "../../table/context.js";
import type { EndpointMethod } from "../../table/endpoint.js";
import { ENDPOINT_METHODS } from "../../table/endpoint.js";
import type { Segment } from "../../table/path.js";
import { expressPath, fixed } from "../../table/path.js";
import { given } from "./forms.js";
import type { Path } from "./read-scheme.js";
import { distinct, readScheme } from "./read-scheme.js";
import { MOST_PATHS, TOO_MANY } from "./scheme.js";
import type { Ancestry } from "./subs.js";
import type { Base, Endpoint, Level } from "./tree.js";

const EMPTY: Path[] = [{ segments: [], params: [] }];

/** Works out where the endpoints of one base are. Undefined follows from a reported mistake. */
export class Paths {
  readonly #paths = new Map<Level, Map<EndpointMethod, Path[] | undefined>>();
  readonly #schemes = new Map<Value, Path[] | undefined>();
  readonly #merges = new Map<Level, boolean | EndpointMethod | undefined>();

  constructor(
    readonly ancestry: Ancestry,
    /** Gains each segment that is the name of a base or an endpoint. */
    readonly owners: Map<Segment, Base | Endpoint>,
    readonly context: Context,
  ) {}

  /** Reports the mistakes in an endpoint's own `Scheme` and `Merge`, used or not. */
  check(endpoint: Endpoint): void {
    for (const { options } of [endpoint, ...endpoint.methods.values()]) {
      this.#scheme(given(options.Scheme));
      if (options.Merge) this.#merge(options, endpoint);
    }
  }

  /** The paths of a method, or else of the endpoint's first. Without methods, those that it lends. */
  of(endpoint: Endpoint, wanted: EndpointMethod): Path[] | undefined {
    const [first = wanted] = endpoint.methods.keys();
    const method = endpoint.methods.has(wanted) ? wanted : first;
    const own = endpoint.methods.get(method)?.options ?? endpoint.options;
    const known = this.#paths.get(own) ?? new Map<EndpointMethod, Path[] | undefined>();
    if (known.has(method)) return known.get(method);
    const merge = this.#merge(own.Merge ? own : endpoint.options, endpoint);
    const paths =
      merge === undefined ? undefined : this.#build(endpoint, own, merge === true ? method : merge);
    this.#paths.set(own, known.set(method, paths));
    return paths;
  }

  show(paths: readonly Path[]): string {
    const { prefix } = this.context.settings;
    return [...new Set(paths.map(({ segments }) => prefix + expressPath(segments)))].join(", ");
  }

  /** The paths that a level's `Merge` gives, in Markdown. */
  #describe(level: Level, endpoint: Endpoint): string {
    const lines = [...endpoint.methods]
      .filter(([, { options }]) => (options.Merge ? options : endpoint.options) === level)
      .map(([method]) => `${method} ${this.show(this.of(endpoint, method) ?? [])}`);
    const shown = lines.length > 0 ? lines : [this.show(this.of(endpoint, "GET") ?? [])];
    return ["```text", ...shown, "```"].join("\n");
  }

  #parent(endpoint: Endpoint): Endpoint | undefined {
    if (endpoint.name === "/") return undefined;
    return this.ancestry.get(endpoint)?.at(-1) ?? endpoint.base.endpoints.get("/");
  }

  #build(endpoint: Endpoint, own: Level, merge: EndpointMethod | false): Path[] | undefined {
    const ancestors = this.ancestry.get(endpoint);
    const scheme = given(own.Scheme ?? endpoint.options.Scheme);
    const tails = this.#scheme(scheme);
    if (!ancestors || !tails) return undefined;
    const parent = this.#parent(endpoint);
    const plain = (): Path[] => [
      { segments: this.#names([endpoint.base, ...ancestors]), params: [] },
    ];
    const heads = merge && parent ? this.of(parent, merge) : plain();
    if (!heads) return undefined;
    if (scheme && heads.length * tails.length > MOST_PATHS) {
      this.context.findings.error("bad-scheme", scheme.span, TOO_MANY.message, {
        hint: TOO_MANY.hint,
      });
      return undefined;
    }
    const name = endpoint.name === "/" ? [] : this.#names([endpoint]);
    const paths = heads.flatMap((head) =>
      tails.map((tail) => ({
        segments: [...head.segments, ...name, ...tail.segments],
        params: [...head.params, ...tail.params],
      })),
    );
    return paths.every((path) => this.#hasDistinctNames(path)) ? distinct(paths) : undefined;
  }

  #names(endpoints: (Base | Endpoint)[]): Segment[] {
    return endpoints.map((endpoint) => {
      const segment = fixed(endpoint.name.toLowerCase());
      this.owners.set(segment, endpoint);
      return segment;
    });
  }

  #hasDistinctNames(path: Path): boolean {
    const names = path.params.map(({ name }) => name.toLowerCase());
    const twin = path.params.find((_, index) => names.indexOf(names[index] ?? "") < index);
    if (!twin) return true;
    const message = `${this.show([path])} has two parameters called "${twin.name}".`;
    this.context.findings.error("duplicate-path-param", twin.span, message, {
      hint: "Rename one. Names match in any letter case, and Merge brings in the parent's.",
    });
    return false;
  }

  #scheme(value: Value | undefined): Path[] | undefined {
    if (!value) return EMPTY;
    if (!this.#schemes.has(value)) {
      const text = this.context.expect.string(value);
      this.#schemes.set(value, text && readScheme(text, this.context));
    }
    return this.#schemes.get(value);
  }

  #merge(level: Level, endpoint: Endpoint): boolean | EndpointMethod | undefined {
    const value = given(level.Merge);
    if (!value) return false;
    if (!this.#merges.has(level)) this.#merges.set(level, this.#readMerge(value, level, endpoint));
    return this.#merges.get(level);
  }

  #readMerge(value: Value, level: Level, endpoint: Endpoint): boolean | EndpointMethod | undefined {
    const { findings, expect } = this.context;
    if (value.kind === "opaque" || value.kind === "invalid") return expect.mismatch(value, "");
    if (value.kind === "boolean") {
      findings.notes.push({ span: value.span, text: () => this.#describe(level, endpoint) });
    }
    if (value.kind === "boolean" && !(value.value && endpoint.name === "/")) return value.value;
    if (endpoint.name === "/") {
      findings.error("bad-merge", value.span, '"/" has no parent to merge with.', {
        hint: "Remove Merge.",
      });
      return false;
    }
    const hint = `Write true, or one of ${ENDPOINT_METHODS.join(", ")}.`;
    if (value.kind !== "string") {
      findings.error("bad-merge", value.span, "Merge is neither true nor a method.", { hint });
      return undefined;
    }
    const span = contentSpan(value);
    const isPlaced = this.ancestry.has(endpoint);
    const parent = isPlaced ? this.#parent(endpoint) : undefined;
    const methods = [...(parent?.methods ?? [])].map(([name, { span }]) => ({ name, span }));
    const candidates = (): Candidate[] =>
      methods.map((method) => {
        const detail = this.show(this.#build(endpoint, level, method.name) ?? []);
        return { ...method, kind: "method", detail };
      });
    findings.slots.push({ span, candidates });

    const method = ENDPOINT_METHODS.find((name) => name === value.value);
    const target = methods.find(({ name }) => name === method);
    if (target) findings.references.push({ span, target: { kind: "method", ...target } });
    else if (!method) {
      const meant = nearest(value.value, ENDPOINT_METHODS);
      const isLacking = meant && parent && !methods.some(({ name }) => name === meant);
      const message = `"${value.value}" is not a method${isLacking ? `, and ${parent.name} has no ${meant}` : ""}.`;
      const lookup = { name: value.value, span, among: methods, message, hint };
      findings.report({ severity: "error", ...unknownName({ ...lookup, code: "bad-merge" }) });
    } else if (isPlaced && !parent?.isUnreadable) {
      const used = methods[0]?.name;
      const edit = used ? { span, text: used } : { span: value.span, text: "true" };
      const message = `${parent?.name ?? "/"} has no ${method}, so this merges with its ${used ?? "own Scheme"}.`;
      findings.warn("merge-missing-method", span, message, {
        hint: "Name a method of the parent, or write true.",
        fixes: [{ title: `Change to ${edit.text}`, edits: [edit] }],
      });
    }
    return method;
  }
}
