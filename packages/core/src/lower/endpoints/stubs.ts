import type { Findings } from "../../source/findings.js";
import type { Span } from "../../source/span.js";
import { camelCase, kebabCase } from "../../source/words.js";
import type { EndpointHandler } from "../../table/endpoint.js";

/** Such as `getSettings`. It depends on no other handler, so two may have the same. */
export function handlerName({ method, endpoint }: EndpointHandler): string {
  const verb = method === "MID" ? "before" : method.toLowerCase();
  return camelCase(`${verb} ${endpoint === "/" ? "root" : endpoint}`);
}

/** The module for a handler without `Query`, below the user's modules: `account/get-settings.query`. */
export function stubModule(handler: EndpointHandler): string {
  return `${handler.base}/${kebabCase(handlerName(handler))}.query`;
}

/** `a-b` and `a_b` would share a file. Numbering them would hand one's code to the other. */
export function checkStubs(
  handlers: readonly { handler: EndpointHandler; span: Span }[],
  findings: Findings,
): void {
  const owners = new Map<string, EndpointHandler>();
  for (const { handler, span } of handlers) {
    if (handler.query.kind !== "stub") continue;
    const module = stubModule(handler);
    const other = owners.get(module);
    if (!other) {
      owners.set(module, handler);
      continue;
    }
    const message = `"${handler.endpoint}" and "${other.endpoint}" would share the stub ${module}.ts.`;
    findings.error("bad-value", span, message, { hint: "Give one of them a Query." });
  }
}
