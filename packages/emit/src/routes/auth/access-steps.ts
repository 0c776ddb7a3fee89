import type { Access, Route } from "@create-routes/core";
import { isAlways, isNever, paramNames, pascalCase, ruleKey } from "@create-routes/core";
import { modelFile } from "../../models/symbols.js";
import { callerFunction } from "../../policy/index.js";
import type { Output } from "../../print/output.js";
import type { SourceFile } from "../../print/source-file.js";
import { callerExport } from "./caller-file.js";

export interface AccessSteps {
  /** Authentication, roles and the rules about the caller. */
  beforeBody: string[];
  /** Between the body parser and validation: fills in `@req_user.<field>`. */
  afterBody: string[];
}

/** Where the function for a rule is written. */
interface PolicyPlace {
  file: string;
  name: string;
}

export function accessSteps(route: Route, router: SourceFile, output: Output): AccessSteps {
  const { login } = route.access;
  const { target } = route;
  // A password is taken as it was typed.
  const fills = login !== "none" && (target.kind !== "auth" || target.operation === "updateMe");
  return {
    beforeBody: accessGuards(route.access, policyPlace(route), router, output),
    // Only a route that has a body asks, so the others import nothing for it.
    get afterBody() {
      return fills ? [router.use(callerExport("fillFromCaller", output))] : [];
    },
  };
}

/** The middleware that finds the caller and tests the rules about them. */
export function accessGuards(
  access: Access,
  place: PolicyPlace,
  router: SourceFile,
  output: Output,
): string[] {
  const { login, caller } = access;
  const guard = (name: string): string => router.use(callerExport(name, output));
  if (login === "required" && ruleKey(caller) === ruleKey(output.table.admin) && !isNever(caller)) {
    return [guard(isAlways(caller) ? "requireLogin" : "requireAdmin")];
  }
  return [
    ...(login === "none" ? [] : [guard(login === "required" ? "requireLogin" : "identify")]),
    ...(isAlways(caller) ? [] : [ruleStep(access, place, router, output)]),
  ];
}

function ruleStep(access: Access, place: PolicyPlace, router: SourceFile, output: Output): string {
  const { login, caller: rule } = access;
  if (isNever(rule)) return router.use(output.lib("auth/guards", "allowNobody"));
  const caller = login === "required" ? "required" : "optional";
  const policy = callerFunction(output, { ...place, rule, caller });
  const allow = output.lib("auth/guards", policy.usesUser ? "allowCaller" : "allowPath");
  return `${router.use(allow)}(${router.use(policy.export)})`;
}

function policyPlace({ target, router, method, segments }: Route): PolicyPlace {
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
