import type { z } from "zod";
import type { Shape } from "./shape.js";
import { UNKNOWN } from "./shape.js";

const KIND_OF_VALUE: Partial<Record<string, Shape["kind"]>> = {
  string: "text",
  number: "number",
  bigint: "bigint",
  boolean: "boolean",
};

/** The input that a zod schema expects. */
export function zodShape(schema: z.core.$ZodType): Shape {
  const { def, values } = (schema as z.core.$ZodTypes)._zod;
  switch (def.type) {
    case "string":
    case "template_literal":
      return { kind: "text" };
    case "number":
    case "bigint":
    case "boolean":
    case "date":
      return { kind: def.type };
    case "null":
    case "enum":
    case "literal":
      return either([...(values ?? [])].map(shapeOfValue));
    case "array":
      return { kind: "list", member: () => zodShape(def.element) };
    case "tuple":
      return { kind: "list" };
    case "record":
      return { kind: "object", member: () => zodShape(def.valueType) };
    case "object":
      return {
        kind: "object",
        member(key) {
          const field = Object.hasOwn(def.shape, key) ? def.shape[key] : undefined;
          return field && zodShape(field);
        },
      };
    case "union":
      return either(def.options.map(zodShape));
    case "intersection":
      return either([def.left, def.right].map(zodShape));
    case "lazy":
      return zodShape(def.getter());
    case "nullable":
      return { ...zodShape(def.innerType), isNullable: true };
    case "pipe":
      return pipeShape(def);
    default:
      return "innerType" in def ? zodShape(def.innerType) : UNKNOWN;
  }
}

function shapeOfValue(value: unknown): Shape {
  return { kind: KIND_OF_VALUE[typeof value] ?? "unknown", isNullable: value === null };
}

function pipeShape(def: z.core.$ZodPipeDef): Shape {
  const [first, second] = [zodShape(def.in), zodShape(def.out)];
  // `z.preprocess` starts with a function, which gets the text as it came.
  if (def.in._zod.def.type === "transform") {
    return second.kind === "object" ? second : { kind: "parsed" };
  }
  if (first.kind === "list" && second.kind === "list") return second;
  return first.kind === "text" ? { ...first, kind: "parsed" } : first;
}

function either(all: Shape[]): Shape {
  const isNullable = all.some((shape) => shape.isNullable);
  const shapes = all.filter((shape) => shape.kind !== "unknown");
  const scalars = shapes.filter(({ kind }) => kind !== "list" && kind !== "object");
  // A number that does not fit stays text, so trying it first loses nothing.
  const typed = scalars.find(({ kind }) => kind !== "text" && kind !== "parsed");
  const member = (key: string): Shape | undefined => {
    const found = shapes.flatMap((shape) => shape.member?.(key) ?? []);
    return found.length > 0 ? either(found) : undefined;
  };
  return { kind: (typed ?? scalars[0] ?? shapes[0] ?? UNKNOWN).kind, isNullable, member };
}
