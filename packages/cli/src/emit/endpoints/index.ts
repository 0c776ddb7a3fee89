import type { EndpointTarget } from "@create-routes/core";
import type { RouteKind } from "../route-kind.js";

export const endpointKind: RouteKind<EndpointTarget> = {
  emit() {},
  steps: () => ({ handler: "" }),
  describe: () => ({ operationId: "", responses: {} }),
};
