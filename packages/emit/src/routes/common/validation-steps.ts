import type { QueryParser, Validation, Validator } from "@create-routes/core";
import { relationFields } from "@create-routes/core";
import { ownFields } from "../../models/inherited-names.js";
import { modelTable } from "../../models/symbols.js";
import { membersOf, objectLiteral } from "../../print/escape.js";
import { call, dataProperties } from "../../print/expressions.js";
import { takesForms } from "./body-steps.js";
import type { RouteSteps } from "./route-kind.js";
import type { RouteLine } from "./route-line.js";

const NO_PARSING: QueryParser = {
  parseDoubleUnderscore: false,
  parseNumber: false,
  parseBoolean: false,
  parseNull: false,
  parseArray: false,
};

/** A validator of the user's, as lib's `Validator`. */
export function validatorCode(
  validator: Validator,
  part: keyof Validation,
  line: RouteLine,
): string {
  const own = line.carry(validator.code, part);
  if (!validator.mayBeClass) return `${line.lib("http/from-zod", "fromZod")}(${own})`;
  return call(
    line.lib("http/from-class", "fromClass"),
    own,
    part === "body" ? undefined : '"drop"',
  );
}

/** The switches that are off. */
export function querySwitches(parser: QueryParser | false | undefined): QueryParser {
  const switches = Object.entries(parser === false ? NO_PARSING : (parser ?? {}));
  return Object.fromEntries(switches.filter(([, isOn]) => !isOn));
}

/** The user's validators, around the schemas that the route's kind has generated. */
export function validationSteps(
  line: RouteLine,
  generated: NonNullable<RouteSteps["validation"]>,
): string[] {
  const { route } = line;
  const { validation: own = {}, inherited = [] } = route.http;
  const steps: string[] = [];
  if (own.params) {
    const options = dataProperties({
      isPartial: inherited.includes("params") || undefined,
      asText: generated.params ? true : undefined,
    });
    const validator = validatorCode(own.params, "params", line);
    steps.push(
      call(line.lib("http/validator", "validateParams"), validator, objectLiteral(options)),
    );
  }
  steps.push(...querySteps(line));
  // Model and login routes see to their own.
  if (own.body && route.target.kind !== "model" && route.target.kind !== "auth") {
    steps.push(
      `${line.lib("http/validator", "validateBody")}(${validatorCode(own.body, "body", line)})`,
    );
  }
  if (generated.body && takesForms(route)) {
    steps.push(`${line.lib("http/form-values", "formValues")}(${generated.body})`);
  }
  const { target } = route;
  const model = target.kind === "model" ? target.api.model : line.output.table.auth?.model;
  const body = generated.body && model && ownFields(generated.body, model, line.file, line.output);
  const parts = membersOf(Object.entries({ ...generated, body: body ?? generated.body }));
  if (parts.length === 0) return steps;
  return [...steps, `${line.lib("http/validate", "validate")}(${objectLiteral(parts)})`];
}

/** How a model route tells its query validator's own parameters from filters of the same name. */
function ownParameters(line: RouteLine): string | undefined {
  const { http, target } = line.route;
  if (target.kind !== "model") return undefined;
  const takesFilters = target.operation.endsWith("Many") && target.operation !== "createMany";
  // A wider level's validator names the filters of lists, which other routes must still refuse.
  if (!takesFilters && !http.inherited?.includes("query")) {
    return line.lib("http/own-parameters", "allButFields");
  }
  if (relationFields(target.api.model).length === 0) return undefined;
  const table = line.file.use(modelTable(target.api, line.output));
  return `${line.lib("http/own-parameters", "unlikeRelations")}(${table})`;
}

function querySteps(line: RouteLine): string[] {
  const { http, target } = line.route;
  const { queryParser, validation } = http;
  const rules = objectLiteral(dataProperties(querySwitches(queryParser)));
  if (validation?.query) {
    const validator = validatorCode(validation.query, "query", line);
    if (target.kind !== "model" && target.kind !== "endpoint") {
      return [call(line.lib("http/parse-query", "validateQuery"), validator, rules)];
    }
    const sentOnly = (target.kind === "model" && target.operation !== "findMany") || undefined;
    const options = objectLiteral([
      ...dataProperties({ ...querySwitches(queryParser), sentOnly }),
      ["isOwn", ownParameters(line)],
    ]);
    return [call(line.lib("http/apply-query", "applyQuery"), validator, options)];
  }
  // Other kinds read their own parameters, by type.
  const isParsed =
    target.kind === "custom"
      ? queryParser !== false
      : queryParser && target.kind !== "model" && target.kind !== "auth";
  return isParsed ? [call(line.lib("http/parse-query", "parseQuery"), rules)] : [];
}
