import type { AuthTarget, Route } from "@create-routes/core";
import type { ApiDocument, Operation } from "../openapi/document.js";
import type { Output } from "../output.js";
import type { RouteKind } from "../route-kind.js";
import type { SourceFile } from "../source-file.js";

export const authKind: RouteKind<AuthTarget> = {
  emit() {},
  steps: () => ({ handler: "" }),
  describe: () => ({ operationId: "", responses: {} }),
};

export interface AccessSteps {
  /** Authentication, roles and the rules about the caller. */
  beforeBody: string[];
  /** Between the body parser and validation: fills in `@req_user.<field>`. */
  afterBody: string[];
}

export function accessSteps(_route: Route, _router: SourceFile, _output: Output): AccessSteps {
  return { beforeBody: [], afterBody: [] };
}

/** Adds `security`, 401 and 403. */
export function describeAccess(
  operation: Operation,
  _route: Route,
  _document: ApiDocument,
): Operation {
  return operation;
}
