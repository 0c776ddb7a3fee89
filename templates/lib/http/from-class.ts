import { plainToInstance } from "class-transformer";
import type { ValidationError } from "class-validator";
import { getMetadataStorage, validate } from "class-validator";
import type { z } from "zod";
import type { Issue } from "../http-error.js";
import { invalid, invalidInput } from "../http-error.js";
import { fromZod } from "./from-zod.js";
import { checkNesting } from "./nest.js";
import type { Shape } from "./shape.js";
import { isRecord } from "./shape.js";
import type { Validator } from "./validator.js";

type Class = new () => object;

const KINDS: [RegExp, Shape["kind"]][] = [
  [/^(isInt|isNumber|min|max|isPositive|isNegative|isDivisibleBy)$/, "number"],
  [/^isBoolean$/, "boolean"],
  [/^(isDate|minDate|maxDate)$/, "date"],
  [/^(isObject|nestedValidation)$/, "object"],
];

/** Unknown keys are refused in a body, and dropped from a query or a path. */
export function fromClass(type: Class | z.core.$ZodType, unknownKeys?: "drop"): Validator {
  if (typeof type !== "function") return fromZod(type);
  return {
    shape: classShape(type),
    async check(input, isPartial = false) {
      if (!isRecord(input)) throw invalid("", "Expected an object.");
      checkNesting(input);
      const instance = plainToInstance(type, input);
      const errors = await validate(instance, {
        whitelist: true,
        forbidNonWhitelisted: unknownKeys !== "drop",
        skipUndefinedProperties: isPartial,
      });
      if (errors.length > 0) throw invalidInput(issuesOf(errors, []));
      return instance;
    },
  };
}

function issuesOf(errors: ValidationError[], above: string[]): Issue[] {
  return errors.flatMap(({ property, constraints = {}, children = [] }) => {
    const path = [...above, property];
    const own = Object.values(constraints).map((message) => ({ path: path.join("."), message }));
    return [...own, ...issuesOf(children, path)];
  });
}

function classShape(type: Class): Shape {
  const all = getMetadataStorage().getTargetValidationMetadatas(type, "", true, false);
  return {
    kind: "object",
    member(key) {
      const rules = all.filter((rule) => rule.propertyName === key);
      if (rules.length === 0) return undefined;
      const names = rules.map((rule) => rule.name ?? rule.type);
      const kind = KINDS.find(([test]) => names.some((name) => test.test(name)))?.[1] ?? "text";
      const item = (kind === "object" && nestedShape(type, key)) || { kind };
      const isList = rules.some((rule) => rule.each) || names.includes("isArray");
      return isList ? { kind: "list", member: () => item } : item;
    },
  };
}

/** Only class-transformer knows the class that `@Type` names, and it tells by making one. */
function nestedShape(type: Class, key: string): Shape | undefined {
  const [sample] = [Reflect.get(plainToInstance(type, { [key]: {} }), key) as unknown].flat();
  return isRecord(sample) ? classShape(sample.constructor as Class) : undefined;
}
