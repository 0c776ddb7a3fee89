import type { Access, ModelTarget, Route, RouteTable } from "@create-routes/core";
import { apiOf, inherited, isAlways, isNever, sentRelations } from "@create-routes/core";
import type { ApiDocument, Operation } from "../../openapi/document.js";

const SCHEMES = {
  bearerAuth: {
    type: "http",
    scheme: "bearer",
    bearerFormat: "JWT",
    description: "The `accessToken` of a login. It wins over the cookie.",
  },
  cookieAuth: {
    type: "apiKey",
    in: "cookie",
    name: "access_token",
    description: "Set by a login. Other sites cannot write with it.",
  },
};

/** Adds `security`, 401 and 403. */
export function describeAccess(
  operation: Operation,
  route: Route,
  document: ApiDocument,
): Operation {
  const { login } = route.access;
  const { table } = document;
  const isWrite = !["GET", "HEAD", "OPTIONS"].includes(route.method);
  // On a public route, a rule about the caller or a `@req_user` in the body can ask for a login.
  const mayNeedLogin =
    login === "required" || (login === "optional" && (isWrite || mayDeny(route, table)));
  const mayBeCrossSite = isWrite && login !== "none" && table.auth?.login !== undefined;
  const responses = {
    ...(mayNeedLogin && document.errors(401)),
    ...((mayBeCrossSite || mayDeny(route, table)) && document.errors(403)),
    ...operation.responses,
  };
  if (login === "none") return { ...operation, responses };
  const described = { ...operation, responses, "x-access": classOfCaller(route.access) };
  // How an app with `resolve` knows its callers is the app's own business.
  if (!table.auth?.login) return described;
  const security = Object.entries(SCHEMES).map(([name, scheme]) => {
    document.component("securitySchemes", name, () => scheme);
    return { [name]: [] };
  });
  return { ...described, security: login === "optional" ? [{}, ...security] : security };
}

/** A rule's text stays out of the document, because it can name people, tenants and hidden fields. */
function classOfCaller({ login, caller, row, isForAdmins, roles, permission }: Access): string {
  if (isNever(caller) || isNever(row)) return "nobody";
  if (isForAdmins) return "admins";
  if (roles ?? permission) return "some roles";
  return login === "required" ? "logged in" : "anyone";
}

function mayDeny({ access, target }: Route, table: RouteTable): boolean {
  if (!isAlways(access.caller)) return true;
  if (target.kind !== "model") return false;
  if (!isAlways(inherited(target.collection).row)) return true;
  // A list leaves out the rows that its rule denies.
  if (target.operation === "findMany") return false;
  if (!isAlways(access.row)) return true;
  const hasBody = /^(create|update)/.test(target.operation);
  return hasBody && (!isAlways(access.after ?? access.filter) || mayRefuseBody(target, table));
}

function mayRefuseBody(target: ModelTarget, table: RouteTable): boolean {
  const { api, set } = target;
  return (
    api.adminOnly.length > 0 ||
    set.some(({ operand }) => operand.kind === "field" || operand.kind === "param") ||
    sentRelations(target).some((relation) => !isAlways(apiOf(relation.target, table).linkRule))
  );
}
