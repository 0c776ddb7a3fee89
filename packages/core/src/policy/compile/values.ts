import type { Field } from "../../schema/data-model.js";
import { camelCase, freeName } from "../../source/words.js";
import type {
  LiteralOperand,
  NowOperand,
  Operand,
  ParamOperand,
  Path,
  Rule,
  ValueType,
} from "../../table/rule.js";
import { operandKey, pathKey } from "../../table/rule.js";
import { mentions } from "../quantify.js";
import { TEXT, typeOf } from "../value-type.js";
import type { Dialect } from "./dialect.js";
import { offsetText } from "../time.js";

/** A value that is known before the query runs. */
export interface ValueCode {
  /** Safe to evaluate at any time. */
  code: string;
  /** A test that it is neither null nor missing, unless it never is. */
  guard?: string;
  /** The same value, behind the guard. */
  guarded: string;
}

const PLAIN_NAME = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u;

export function quoted(text: string): string {
  return JSON.stringify(text).replaceAll("\u2028", "\\u2028").replaceAll("\u2029", "\\u2029");
}

/** Prisma's names start with a letter, but can hold what a JavaScript name cannot. */
export function keyCode(name: string): string {
  return PLAIN_NAME.test(name) ? name : quoted(name);
}

export function memberCode(object: string, name: string, isOptional = false): string {
  if (PLAIN_NAME.test(name)) return `${object}${isOptional ? "?" : ""}.${name}`;
  return `${object}${isOptional ? "?." : ""}[${quoted(name)}]`;
}

export function literalCode({ value, type }: LiteralOperand): string {
  if (typeof value !== "string") return String(value);
  if (type.name === "BigInt") return `${value}n`;
  return type.name === "DateTime" ? `new Date(${quoted(value)})` : quoted(value);
}

const CONVERTERS: Record<ValueType["name"] | NonNullable<ValueType["format"]>, string> = {
  String: "asText",
  Enum: "asOneOf",
  Boolean: "asBoolean",
  Int: "asInt",
  BigInt: "asBigInt",
  Float: "asFloat",
  Decimal: "asDecimal",
  DateTime: "asDate",
  uuid: "asUuid",
  objectId: "asObjectId",
  smallInt: "asSmallInt",
  unsignedBigInt: "asUnsignedBigInt",
  date: "asDay",
  time: "asTime",
};

/** The parameter as a value of its type, which is undefined when it is none. */
export function paramCode({ name, type }: ParamOperand, params: string, dialect: Dialect): string {
  const choices = type.enum && `, [${type.enum.values.map((it) => quoted(it.name)).join(", ")}]`;
  const convert = dialect.helper(CONVERTERS[type.format ?? type.name]);
  return `${convert}(${memberCode(params, name)}${choices ?? ""})`;
}

/** A date column holds the day of the instant, in UTC. */
export function nowCode({ offset, type }: NowOperand, dialect: Dialect): string {
  const [, amount, unit = ""] = /(-?\d+)(\w)/.exec(offsetText(offset)) ?? [];
  const read = dialect.clock(type.format === "date" ? "today" : "now");
  return `${read}(${amount ? `${amount}, ${quoted(unit)}` : ""})`;
}

/** What the fields lead to from the row in the variable `start`. */
export function callerValue(start: string, fields: readonly Field[]): ValueCode {
  let [code, guarded] = [start, start];
  fields.forEach((field, index) => {
    code = memberCode(code, field.name, fields[index - 1]?.isOptional);
    guarded = memberCode(guarded, field.name);
  });
  const canBeMissing = fields.some((field) => field.isOptional);
  return { code, guarded, guard: canBeMissing ? `${code} != null` : undefined };
}

export function operandType(operand: Operand): ValueType {
  if (operand.kind === "list") return operand.items[0]?.type ?? TEXT;
  return operand.kind === "field" ? (typeOf(operand.field) ?? TEXT) : operand.type;
}

/** The variables of one function while its body is being written. */
export class Variables {
  /** The converted parameters, for the top of the body. */
  readonly declarations: string[] = [];
  readonly #names = new Map<string, string>();

  constructor(
    readonly dialect: Dialect,
    /** The keys of operands that a plain comparison would narrow until TypeScript objects. */
    readonly contested: ReadonlySet<string>,
  ) {}

  /** The variable for a row of one of the caller's to-many relations. */
  row(path: Path): string {
    return this.#name(pathKey(path), path.via.at(-1)?.target.name ?? "row");
  }

  /** A function of one such row, whose `body` is the code of `rule`. */
  callback(path: Path, rule: Rule, body: string): string {
    const parameter = mentions(rule, path) ? this.row(path) : "";
    return `(${parameter}) => ${body.startsWith("{") ? `(${body})` : body}`;
  }

  /** The rows of one of the caller's to-many relations. */
  rows({ via }: Path): ValueCode {
    return this.#fromCaller(via.slice(0, -1), via.slice(-1));
  }

  value(operand: Operand): ValueCode {
    if (operand.kind === "field") return this.#fromCaller(operand.via, [operand.field]);
    if (operand.kind === "param") {
      const key = operandKey(operand);
      const isNew = !this.#names.has(key);
      const name = this.#name(key, operand.name);
      if (isNew)
        this.declarations.push(`const ${name} = ${paramCode(operand, "params", this.dialect)};`);
      return { code: name, guarded: name, guard: `${name} !== undefined` };
    }
    if (operand.kind === "now") {
      const code = nowCode(operand, this.dialect);
      return { code, guarded: code };
    }
    const code =
      operand.kind === "list"
        ? `[${operand.items.map(literalCode).join(", ")}]`
        : literalCode(operand);
    return { code, guarded: code };
  }

  #fromCaller(via: Path["via"], last: readonly Field[]): ValueCode {
    const picked = via.findLastIndex((step) => step.isList) + 1;
    const start = picked === 0 ? "user" : this.row({ side: "caller", via: via.slice(0, picked) });
    return callerValue(start, [...via.slice(picked), ...last]);
  }

  #name(key: string, wanted: string): string {
    const known = this.#names.get(key);
    if (known) return known;
    const stem = camelCase(wanted) || "value";
    const taken = [...this.#names.values()];
    const free = freeName(stem, (other) => taken.includes(this.dialect.local(other)));
    const name = this.dialect.local(free);
    this.#names.set(key, name);
    return name;
  }
}
