import type { ModelTarget, Route } from "@create-routes/core";

export type ModelRoute = Route<ModelTarget>;
