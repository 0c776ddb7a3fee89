import type { Route, Target } from "@create-routes/core";
import { routesOfKind } from "@create-routes/core";
import type { Output } from "../../print/output.js";
import { authKind } from "../auth/index.js";
import type { RouteKind } from "../common/route-kind.js";
import { customKind, uploadKind } from "../custom/index.js";
import { endpointKind } from "../endpoints/index.js";
import { modelKind } from "../models/index.js";

const KINDS: { [Kind in Target["kind"]]: RouteKind<Extract<Target, { kind: Kind }>> } = {
  model: modelKind,
  auth: authKind,
  endpoint: endpointKind,
  custom: customKind,
  upload: uploadKind,
};

export function kindOf(route: Route): RouteKind<Target> {
  return KINDS[route.target.kind];
}

export function emitKinds(output: Output): void {
  for (const name of Object.keys(KINDS) as Target["kind"][]) {
    const kind: RouteKind<Target> = KINDS[name];
    kind.emit(routesOfKind(output.table, name), output);
  }
}
