import type { Value } from "../../config/value.js";
import type { Span } from "../../source/span.js";
import type { Context } from "../../table/context.js";
import type {
  EndpointDoc,
  EndpointHandler,
  EndpointMethod,
  EndpointOperation,
  EndpointTarget,
} from "../../table/endpoint.js";
import type { OptionLayer } from "../../table/options.js";
import type { Route } from "../../table/route.js";
import { resolveOptions } from "../options/resolve.js";
import { bindParams, mergeParams, pagingOf } from "./bind-params.js";
import { eitherOf, given, plainData } from "./forms.js";
import type { Proc } from "./handler.js";
import { readProc, readSteps } from "./handler.js";
import { layerOf, openedByNoData } from "./option-layers.js";
import type { ParamSet } from "./params.js";
import { readParams } from "./params.js";
import type { PathUse } from "./path-uses.js";
import { pathUses } from "./path-uses.js";
import type { Path } from "./read-scheme.js";
import type { Callback, Endpoint, Level } from "./tree.js";

/** What one level says of the options that a method replaces as a whole, or merges. */
interface Said {
  params: ParamSet;
  headers: ParamSet;
  doc: EndpointDoc;
  key: EndpointOperation["key"];
  parse: EndpointOperation["parse"];
  layer: OptionLayer;
}

/** A handler, with what it takes to finish checking it once all routes are known. */
export interface Lowered {
  handler: EndpointHandler;
  /** Its key, such as `GET`. */
  span: Span;
  /** Whether a mistake in it has been reported, or may hide one of its parameters. */
  isFaulty: boolean;
  method?: {
    operation: EndpointOperation;
    routes: Route<EndpointTarget>[];
    links?: Value;
    uses: PathUse[];
  };
}

/** Lowers the methods and the `MID` of one endpoint. */
export class EndpointLowering {
  readonly #shared: Said;

  constructor(
    readonly endpoint: Endpoint,
    readonly context: Context,
  ) {
    this.#shared = this.#read(endpoint.options);
  }

  mid(callback: Callback): Lowered {
    const proc = readProc(callback.options, this.context);
    const own = this.#read(callback.options);
    const { summary, description, examples } = own.doc;
    const span = callback.options.Doc?.keySpan;
    if (span && (summary ?? description ?? examples[0])) {
      const message = "A MID has no URL to describe, so of Doc only Headers has an effect.";
      this.context.findings.warn("bad-value", span, message, {
        hint: "Move the text to a method.",
      });
    }
    return this.#handler("MID", callback, own, proc, undefined);
  }

  /** `paths` is undefined after a mistake in them. The rest is still read, for the editor. */
  method(
    method: EndpointMethod,
    callback: Callback,
    paths: Path[] | undefined,
    mids: EndpointHandler[],
  ): Lowered {
    const { endpoint, context } = this;
    const { options, span } = callback;
    const own = this.#read(options);
    const from = (key: keyof Level): Said => (options[key] ? own : this.#shared);
    const proc = readProc(options, context);
    const { handler, isFaulty } = this.#handler(method, callback, own, proc, paths);
    const operation: EndpointOperation = Object.assign(handler, {
      method,
      tag: endpoint.base.name,
      declaration: endpoint.span,
      paths: paths?.map(({ segments }) => segments) ?? [],
      mids,
      key: from("Key").key,
      parse: from("Parse").parse,
      doc: from("Doc").doc,
      links: [],
      paging: method === "GET" ? pagingOf(handler.params) : undefined,
    });
    const layer =
      proc.NoData && handler.noData
        ? openedByNoData(own.layer, this.#shared.layer, proc.NoData, context)
        : own.layer;
    const router = `endpoints/${endpoint.base.segment}/${endpoint.base.segment}`;
    const routes = (paths ?? []).flatMap(({ segments, params }): Route<EndpointTarget> | [] => {
      const place = { kind: "endpoint" as const, method, segments, span, rows: [] };
      const { disabled, access, http } = resolveOptions(
        [this.#shared.layer, layer],
        place,
        context,
      );
      const constraints = params.flatMap(({ name, pattern }): EndpointTarget["constraints"] =>
        pattern === undefined ? [] : [[name, pattern]],
      );
      const target = { kind: "endpoint" as const, operation, constraints };
      return disabled ? [] : { method, segments, span, router, access, http, target };
    });
    const links = given(options.Links ?? endpoint.options.Links);
    const rule = options.allow ?? endpoint.options.allow ?? context.defaults.allow;
    const uses = pathUses(paths ?? [], rule?.value, links);
    return { handler: operation, span, isFaulty, method: { operation, routes, links, uses } };
  }

  /** Checks the route options of an endpoint that has no route to check them on. */
  checkOptions([path]: Path[]): void {
    if (!path) return;
    const { span } = this.endpoint;
    const place = { kind: "endpoint", method: "POST", segments: path.segments, span } as const;
    resolveOptions([this.#shared.layer], { ...place, rows: [] }, this.context);
  }

  #handler(
    method: EndpointHandler["method"],
    { options, object, span }: Callback,
    own: Said,
    proc: Proc,
    paths: Path[] | undefined,
  ): Lowered {
    const { endpoint, context } = this;
    const sets = [(options.Doc ? own : this.#shared).headers, this.#shared.params, own.params];
    const isFaulty = sets.some((set) => set.isFaulty);
    const params = bindParams(mergeParams(sets), paths, context.findings);
    const scope = { params, isFaulty, defaults: endpoint.defaults, paths, options: object };
    const steps = readSteps(options, proc, scope, context);
    const handler = {
      base: endpoint.base.segment,
      endpoint: endpoint.name,
      method,
      params,
      ...steps,
    };
    return { handler, span, isFaulty: isFaulty || (!paths && method !== "MID") };
  }

  #read(level: Level): Said {
    const { expect } = this.context;
    const { defaults } = this.endpoint;
    const keys = ["Summary", "Description", "Examples", "Headers", "Header"] as const;
    const doc = expect.entries(given(level.Doc), keys, "Doc");
    const headers = given(eitherOf(doc.Headers, doc.Header, expect));
    const examples = expect.object(given(doc.Examples))?.entries ?? [];
    return {
      params: readParams(given(level.Params), "Params", defaults, expect),
      headers: readParams(headers, "Headers", defaults, expect),
      doc: {
        summary: expect.string(given(doc.Summary))?.value,
        description: expect.string(given(doc.Description))?.value,
        examples: examples.map(({ key, value }) => [key, plainData(value, expect)]),
      },
      key: expect.string(given(level.Key))?.value,
      parse: expect.code(given(level.Parse), "a function"),
      layer: layerOf(level, this.context),
    };
  }
}
