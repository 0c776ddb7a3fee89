import type { CustomTarget, UploadTarget } from "@create-routes/core";
import type { RouteKind } from "../route-kind.js";

export const customKind: RouteKind<CustomTarget> = {
  emit() {},
  steps: () => ({ handler: "" }),
  describe: () => ({ operationId: "", responses: {} }),
};

export const uploadKind: RouteKind<UploadTarget> = {
  emit() {},
  steps: () => ({ handler: "" }),
  describe: () => ({ operationId: "", responses: {} }),
};
