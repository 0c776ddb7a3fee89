import { literal, memberList, propertyKey } from "../../print/escape.js";
import type { Output } from "../../print/output.js";
import { fromPackage } from "../../print/output.js";
import { CONTEXT_FILE, stubId } from "./stubs.js";
import type { Unit } from "./units.js";
import { hasCaller, userType, valuesType } from "./units.js";
import type { DefaultsFile } from "./validation-file.js";
import { addedTypesCode } from "./value-types.js";

/** `endpoints/context.ts`: what the functions of all endpoints are given, and its types. */
export function emitContext(units: readonly Unit[], defaults: DefaultsFile, output: Output): void {
  const file = output.file(CONTEXT_FILE);
  file.declare("contextOf", "QueryOf", "Stubs", "User", "Name", "RoutesApp");
  const Query = file.useType(output.lib("endpoints/functions", "Query"));
  const prisma = file.use(output.prisma);
  const params = [...defaults.plain].map(([key, target]) => {
    const present = file.useType(output.lib("endpoints/params", "Present"));
    return `${propertyKey(key)}: ${present}<typeof ${file.useType(target)}>`;
  });
  const stubs = units
    .filter(({ handler }) => handler.query.kind === "stub")
    .map((unit) => {
      const types = [valuesType(unit, file, output), userType(hasCaller(unit), file, output)];
      return `${literal(stubId(unit))}: ${Query}<${types.join(", ")}>`;
    });
  file.add(
    output.render("endpoints/context", {
      prisma,
      prismaProperty: memberList([["prisma", prisma]]),
      User: userType(true, file, output),
      anyUser: userType(false, file, output),
      Request: file.useType(fromPackage("express", "Request")),
      Response: file.useType(fromPackage("express", "Response")),
      Context: file.useType(output.lib("endpoints/functions", "Context")),
      Query,
      params,
      types: addedTypesCode(file, output),
      stubs,
    }),
  );
}
