import type {
  FieldOperand,
  NullTest,
  Operand,
  Operator,
  Path,
  Quantifier,
  Rule,
} from "../table/rule.js";
import { ALWAYS, isAlways, isNever, LOGGED_IN, NEVER, pathKey } from "../table/rule.js";

const MIRRORED: Partial<Record<Operator, Operator>> = {
  "=": "=",
  "!=": "!=",
  "<": ">",
  "<=": ">=",
  ">": "<",
  ">=": "<=",
};

export function isRowField(operand: Operand): operand is FieldOperand & { side: "row" } {
  return operand.kind === "field" && operand.side === "row";
}

function rank(operand: Operand): number {
  if (operand.kind === "field") return operand.side === "row" ? 0 : 1;
  return operand.kind === "param" ? 2 : 3;
}

/** `organization.id` as `organizationId`, which needs no join. */
export function byForeignKey<T extends Operand>(operand: T): T {
  if (operand.kind !== "field") return operand;
  const last = operand.via.at(-1);
  const key = last?.from[last.to.findIndex((field) => field === operand.field)];
  // A key of several columns can be null in part: then there is a value but no related row.
  if (!last || !key || last.from.some((field) => field !== key && field.isOptional)) return operand;
  return byForeignKey({ ...operand, via: operand.via.slice(0, -1), field: key });
}

/** Two fields as fields of one row, if foreign keys can make them so. */
export function onOneRow(a: FieldOperand, b: FieldOperand): [Operand, Operand] | undefined {
  for (const left of [byForeignKey(a), a]) {
    for (const right of [byForeignKey(b), b]) {
      if (pathKey(left) === pathKey(right)) return [left, right];
    }
  }
  return undefined;
}

/** A comparison with the row's field on the left where it can be, and without needless joins. */
export function comparison(a: Operand, operator: Operator, b: Operand): Rule {
  const [left, right] =
    isRowField(a) && isRowField(b)
      ? (onOneRow(a, b) ?? [a, b])
      : [byForeignKey(a), byForeignKey(b)];
  const mirrored = MIRRORED[operator];
  return mirrored && rank(right) < rank(left)
    ? { kind: "compare", left: right, operator: mirrored, right: left }
    : { kind: "compare", left, operator, right };
}

export function nullTest(operand: NullTest["operand"], isNull: boolean): Rule {
  if (operand.kind === "param") return { kind: "null", operand, isNull };
  const { field } = operand;
  if (!field.isOptional) return isNull ? NEVER : exists(operand);
  const [key, ...more] = field.kind === "relation" ? field.from : [];
  const simplest = key && more.length === 0 ? { ...operand, field: key } : operand;
  return { kind: "null", operand: simplest, isNull };
}

/** The operand is neither null nor missing. */
export function hasValue(operand: Operand): Rule {
  return operand.kind === "field" || operand.kind === "param" ? nullTest(operand, false) : ALWAYS;
}

/** The path leads to a row. */
function exists({ side, via }: Path): Rule {
  const field = via.at(-1);
  if (!field) return side === "caller" ? LOGGED_IN : ALWAYS;
  const operand: FieldOperand = { kind: "field", side, via: via.slice(0, -1), field };
  return field.isList ? { kind: "picked", side, via } : nullTest(operand, false);
}

export function quantifier(kind: Quantifier["kind"], { side, via }: Path, rule: Rule): Rule {
  if (kind === "some" && isNever(rule)) return NEVER;
  if (kind === "every" && isAlways(rule)) return exists({ side, via: via.slice(0, -1) });
  return { kind, side, via, rule };
}
