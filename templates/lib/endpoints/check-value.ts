import type { Choice, TypeFacts, TypeSpec } from "./type-options.js";
import { choicesOf, isInteger } from "./type-options.js";

/** Why a value did not pass. */
export class Refusal {
  constructor(readonly message: string) {}
}

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const BOOLEANS = new Map([
  ["true", true],
  ["1", true],
  ["false", false],
  ["0", false],
]);

const MOST_LEVELS = 32;
export const TOO_DEEP: Refusal = new Refusal(`Must be nested at most ${MOST_LEVELS} levels deep.`);

/** Writing JSON recurses, so that a value of any depth could overflow the stack. */
export function isTooDeep(value: unknown, levels = MOST_LEVELS): boolean {
  if (typeof value !== "object" || value === null) return false;
  return levels === 0 || Object.values(value).some((item) => isTooDeep(item, levels - 1));
}

/** Unlike `String`, it calls nothing of an object, whose keys a client may have chosen. */
export function toText(value: unknown): string {
  if (value instanceof Date) return value.toJSON();
  return isPrimitive(value) || typeof value === "bigint"
    ? String(value)
    : JSON.stringify(value ?? null);
}

export function isPrimitive(value: unknown): value is Choice {
  return typeof value === "string" || typeof value === "number" || typeof value === "boolean";
}

export function toNumber(value: unknown): number | undefined {
  const number = typeof value === "string" && DECIMAL.test(value) ? Number(value) : value;
  return typeof number === "number" && Number.isFinite(number) ? number : undefined;
}

export function toBoolean(value: unknown): boolean | undefined {
  return isPrimitive(value) ? BOOLEANS.get(String(value).toLowerCase()) : undefined;
}

export function toObject(value: unknown): object | undefined {
  try {
    const parsed: unknown = typeof value === "string" ? JSON.parse(value) : value;
    return typeof parsed === "object" && parsed !== null ? parsed : undefined;
  } catch {
    return undefined;
  }
}

/** One value through `regex`, the sanitizers, the bounds and the choices. */
export function checkValue(sent: unknown, spec: TypeSpec, type: TypeFacts): unknown {
  // A Format may hand on a date that has been checked already.
  const input = sent instanceof Date && spec.type === "String" ? sent.toJSON() : sent;
  if (spec.type === "Object" ? input === undefined || input === null : !isPrimitive(input)) {
    return expected(spec);
  }
  // Unlike `test`, `search` keeps no state in an expression with the g flag.
  if (spec.regex && isPrimitive(input) && String(input).search(spec.regex) < 0) {
    return new Refusal(`Must match ${String(spec.regex)}.`);
  }
  const value = asKind(sanitized(input, spec, type), spec);
  if (value === undefined) return expected(spec);
  if (isTooDeep(value)) return TOO_DEEP;
  return outOfBounds(value, spec) ?? notChosen(value, spec) ?? value;
}

function expected(spec: TypeSpec): Refusal {
  const hasPlainName = /^(Int|Num|Float)(List)?$/.test(spec.name);
  const number = isInteger(spec) ? "a whole number" : "a number";
  return new Refusal(`Expected ${hasPlainName ? number : `a valid ${spec.name || spec.type}`}.`);
}

function sanitized(input: unknown, spec: TypeSpec, type: TypeFacts): unknown {
  let value = input;
  for (const sanitizer of spec.sanitizers) {
    let result: unknown;
    try {
      result = sanitizer.call(type, value as never);
    } catch {
      return undefined;
    }
    const isVerdict = typeof result === "boolean" && spec.type !== "Boolean";
    if (isVerdict && result) continue;
    const isEmptied = result === "" && value !== "";
    if (isVerdict || isEmptied || result === undefined || result === null) return undefined;
    value = result;
  }
  return value;
}

function asKind(value: unknown, spec: TypeSpec): unknown {
  if (spec.type === "Boolean") return toBoolean(value);
  if (spec.type === "Object") return toObject(value);
  if (spec.type === "String") return isPrimitive(value) ? String(value) : value;
  const number = toNumber(value);
  return isInteger(spec) && !Number.isSafeInteger(number) ? undefined : number;
}

function outOfBounds(value: unknown, { min, max, step }: TypeSpec): Refusal | undefined {
  if (min === undefined && max === undefined && step === undefined) return undefined;
  if (typeof value === "object" && !(value instanceof Date)) return undefined;
  const size = typeof value === "string" ? [...value].length : Number(value);
  const bound = (limit: number): string => {
    if (value instanceof Date) return new Date(limit).toJSON();
    return typeof value === "string" ? `${limit} characters long` : String(limit);
  };
  if (min !== undefined && size < min) return new Refusal(`Must be at least ${bound(min)}.`);
  if (max !== undefined && size > max) return new Refusal(`Must be at most ${bound(max)}.`);
  if (step === undefined || typeof value !== "number") return undefined;
  const steps = (value - (min ?? 0)) / step;
  // 0.3 is a multiple of 0.1, though not in binary.
  const slack = Math.max(1e-9, Math.abs(steps) * 4 * Number.EPSILON);
  if (Math.abs(steps - Math.round(steps)) <= slack) return undefined;
  return new Refusal(`Must go up in steps of ${step} from ${min ?? 0}.`);
}

function notChosen(value: unknown, spec: TypeSpec): Refusal | undefined {
  if (!spec.selects && !spec.omit) return undefined;
  const text = isPrimitive(value) ? String(value) : JSON.stringify(value);
  const choices = choicesOf(spec)?.map(String);
  if (!choices) {
    return spec.omit?.map(String).includes(text) ? new Refusal(`Must not be ${text}.`) : undefined;
  }
  return choices.includes(text) ? undefined : new Refusal(`Must be one of: ${choices.join(", ")}.`);
}
