import type { Route } from "@create-routes/core";
import { isAlways, isNever, paramNames, pascalCase, ruleKey } from "@create-routes/core";
import { modelFile } from "../models/symbols.js";
import type { Output } from "../output.js";
import { callerFunction } from "../policy/index.js";
import type { SourceFile } from "../source-file.js";
import { callerExport } from "./caller-file.js";

export interface AccessSteps {
  /** Authentication, roles and the rules about the caller. */
  beforeBody: string[];
  /** Between the body parser and validation: fills in `@req_user.<field>`. */
  afterBody: string[];
}

export function accessSteps(route: Route, router: SourceFile, output: Output): AccessSteps {
  const { login } = route.access;
  const { target } = route;
  // A password is taken as it was typed.
  const fills = login !== "none" && (target.kind !== "auth" || target.operation === "updateMe");
  return {
    beforeBody: guards(route, router, output),
    // Only a route that has a body asks, so the others import nothing for it.
    get afterBody() {
      return fills ? [router.use(callerExport("fillFromCaller", output))] : [];
    },
  };
}

function guards(route: Route, router: SourceFile, output: Output): string[] {
  const { login, caller } = route.access;
  const guard = (name: string): string => router.use(callerExport(name, output));
  if (login === "required" && ruleKey(caller) === ruleKey(output.table.admin) && !isNever(caller)) {
    return [guard(isAlways(caller) ? "requireLogin" : "requireAdmin")];
  }
  return [
    ...(login === "none" ? [] : [guard(login === "required" ? "requireLogin" : "identify")]),
    ...(isAlways(caller) ? [] : [ruleStep(route, router, output)]),
  ];
}

function ruleStep(route: Route, router: SourceFile, output: Output): string {
  const { login, caller: rule } = route.access;
  if (isNever(rule)) return router.use(output.lib("auth/guards", "allowNobody"));
  const caller = login === "required" ? "required" : "optional";
  const policy = callerFunction(output, { ...policyPlace(route), rule, caller });
  const allow = output.lib("auth/guards", policy.usesUser ? "allowCaller" : "allowPath");
  return `${router.use(allow)}(${router.use(policy.export)})`;
}

function policyPlace({ target, router, method, segments }: Route): { file: string; name: string } {
  if (target.kind === "model") {
    return {
      file: modelFile(target.api, "policy"),
      name: `mayCall${pascalCase(target.operation)}`,
    };
  }
  const words = segments.flatMap((part) =>
    part.kind === "fixed" ? part.text : paramNames([part]),
  );
  return { file: `${router}.policy`, name: `may${pascalCase([method, ...words].join(" "))}` };
}
