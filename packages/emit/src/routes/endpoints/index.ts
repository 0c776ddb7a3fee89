import type { EndpointHandler, EndpointTarget } from "@create-routes/core";
import { groupBy } from "@create-routes/core";
import { objectLiteral } from "../../print/escape.js";
import type { Output } from "../../print/output.js";
import type { SourceFile } from "../../print/source-file.js";
import type { RouteKind, RouteSteps } from "../common/route-kind.js";
import { emitContext } from "./context-file.js";
import { emitController } from "./controller-file.js";
import { describeEndpoint } from "./describe-route.js";
import type { EndpointRoute, Unit } from "./units.js";
import { baseFile, unitsOf } from "./units.js";
import { DefaultsFile, emitValidation } from "./validation-file.js";

export const endpointKind: RouteKind<EndpointTarget> = { emit, steps, describe: describeEndpoint };

const emitted = new WeakMap<Output, Map<EndpointHandler, Unit>>();

function emit(routes: EndpointRoute[], output: Output): void {
  if (routes.length === 0) return;
  const units = unitsOf(routes);
  emitted.set(output, units);
  const defaults = new DefaultsFile(output);
  for (const [base, own] of groupBy(units.values(), ({ handler }) => handler.base)) {
    emitValidation(base, own, defaults);
    emitController(base, own, output);
  }
  emitContext([...units.values()], defaults, output);
}

function steps({ method, target }: EndpointRoute, router: SourceFile, output: Output): RouteSteps {
  const { operation, constraints } = target;
  const module = output.generated(
    baseFile(operation.base, "controller"),
    "controller",
    "namespace",
  );
  const handlerOf = (handler: EndpointHandler): string =>
    `${router.use(module)}.${emitted.get(output)?.get(handler)?.name}`;
  const patterns = objectLiteral(
    constraints.map(([name, pattern]) => {
      const whole = pattern.includes("|") ? `^(?:${pattern})$` : `^${pattern}$`;
      return [name, String(new RegExp(whole))];
    }),
  );
  const constrain = (): string => router.use(output.lib("endpoints/constrain", "constrain"));
  return {
    match: constraints.length > 0 ? [`${constrain()}(${patterns})`] : [],
    bodyParser:
      method === "GET" ? undefined : () => router.use(output.lib("http/json-body", "jsonBody")),
    prepare: operation.mids.map(handlerOf),
    handler: handlerOf(operation),
  };
}
