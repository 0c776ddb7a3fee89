import type { NamedLimit, RateLimit, Route, RouteTable } from "@create-routes/core";
import { camelCase, expressPath } from "@create-routes/core";
import { carry } from "../../carry/index.js";
import { docComment, identifier, literal, objectLiteral } from "../../print/escape.js";
import { dataProperties } from "../../print/expressions.js";
import type { Output } from "../../print/output.js";
import type { Export, SourceFile } from "../../print/source-file.js";
import type { RouteLine } from "./route-line.js";

const sharedLimits = new WeakMap<Output, Map<RateLimit, Export>>();

export function isLimited({ http }: Route, table: RouteTable): boolean {
  return Boolean((http.rateLimit ?? table.http.rateLimit) || http.limits?.length);
}

/** The route's own limit or else the global one, and then those that it names. */
export function limitSteps(line: RouteLine): string[] {
  const { route, file, output } = line;
  const { rateLimit, limits = [] } = route.http;
  const named = limits.map((limit) => file.use(namedLimit(limit, output)));
  if (rateLimit === false) return named;
  if (!rateLimit) return [...globalLimit(file, output), ...named];
  const own = limiter(counterOf(route), rateLimit, line.name("limit"), file, output);
  return [line.hoist("limit", own), ...named];
}

export function globalLimit(file: SourceFile, output: Output): string[] {
  const limit = output.table.http.rateLimit;
  if (!limit) return [];
  const comment = "One counter for all the routes that have no rateLimit of their own.";
  return [file.use(sharedLimit(limit, "global", "globalLimit", comment, output))];
}

function namedLimit(limit: NamedLimit, output: Output): Export {
  const comment = `One counter for all the routes that name "${limit.name}".`;
  const name = identifier(camelCase(`${limit.name} limit`));
  return sharedLimit(limit, `limits.${limit.name}`, name, comment, output);
}

/** An export of `limits.ts`, written when a route first needs it. */
function sharedLimit(
  limit: RateLimit,
  counter: string,
  wanted: string,
  comment: string,
  output: Output,
): Export {
  const known = sharedLimits.get(output) ?? new Map<RateLimit, Export>();
  sharedLimits.set(output, known);
  const found = known.get(limit);
  if (found) return found;
  const file = output.file("limits");
  const isTaken = [...known.values()].some(({ name }) => name === wanted);
  const name = file.local(isTaken ? `${wanted}${known.size}` : wanted);
  const value = limiter(counter, limit, name, file, output);
  file.add(`${docComment(comment)}\nexport const ${name} = ${value};`);
  const exported = output.generated("limits", name);
  known.set(limit, exported);
  return exported;
}

/** The same in every instance of the app, and for all the spellings of one declared route. */
function counterOf({ method, segments, target }: Route): string {
  if (target.kind === "custom") return target.key;
  const patterns = segments.flatMap(
    (segment) => (segment.kind === "param" && segment.pattern) || [],
  );
  const verb = target.kind === "model" && method === "PUT" ? "PATCH" : method;
  return [verb, expressPath(segments), ...patterns].join(" ");
}

function limiter(
  counter: string,
  limit: RateLimit,
  name: string,
  file: SourceFile,
  output: Output,
): string {
  const { windowMs, max, message, skipSuccessfulRequests } = limit;
  const callbacks = (["keyGenerator", "skip"] as const).map((key) => {
    const code = limit[key];
    const type = (home: SourceFile): string =>
      `NonNullable<${home.useType(output.lib("http/rate-limit", "LimitOptions"))}[${literal(key)}]>`;
    return [key, code && carry(code, camelCase(`${name} ${key}`), file, output, type)] as const;
  });
  const data = dataProperties({ windowMs, max, message, skipSuccessfulRequests });
  const factory = file.use(output.lib("http/rate-limit", "limiter"));
  return `${factory}(${literal(counter)}, ${objectLiteral([...data, ...callbacks])})`;
}
