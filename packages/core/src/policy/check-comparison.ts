import type { Candidate } from "../source/findings.js";
import type { Operand, Operator, Rule, ValueType } from "../table/rule.js";
import { junction, NEVER } from "../table/rule.js";
import { comparison, isRowField, nullTest, onOneRow } from "./build.js";
import type { ComparisonSyntax, OperandSyntax, Range, WrittenOperator } from "./parse.js";
import { isOperator, OPERATORS } from "./parse.js";
import type { PolicyText } from "./policy-text.js";
import type { Side } from "./resolve.js";
import {
  holdsInstant,
  isNullWord,
  resolveLiteral,
  resolveSide,
  rootCandidates,
  valueCandidates,
} from "./resolve.js";
import { fitsIn, isOrdered, isSameType, NUMBER, TEXT, typeName, typeOf } from "./value-type.js";

type FieldSide = Extract<Side, { kind: "field" }>;

/** A string whose names are resolved, which waits to be checked. */
export interface Sides {
  text: PolicyText;
  syntax: ComparisonSyntax;
  operator: WrittenOperator;
  left: Side;
  right: Side;
}

const NEGATED: Record<Operator, Operator> = {
  "=": "!=",
  "!=": "=",
  "<": ">=",
  "<=": ">",
  ">": "<=",
  ">=": "<",
  in: "notIn",
  notIn: "in",
};

function fieldType(side: Side | undefined): ValueType | undefined {
  return side?.kind === "field" ? typeOf(side.operand.field) : undefined;
}

export function resolveSides(syntax: ComparisonSyntax, text: PolicyText): Sides | undefined {
  const operator = syntax.operator.text;
  const left = resolveSide(syntax.left, text);
  text.token(syntax.operator, "operator");
  const right = operator === "" ? undefined : resolveSide(syntax.right, text);
  text.takesInstant = [left, right].some((side) => holdsInstant(fieldType(side)));
  offerValues(syntax.left, right, text);
  // `=i` reads as `=` and a word, but may be the start of `=in=`.
  const begun = { start: syntax.operator.start, end: syntax.right.end };
  if (left && operator === "=" && /^=in?$/.test(text.slice(begun))) {
    text.offer(begun, () => operatorCandidates(undefined).filter(({ name }) => name === "=in="));
  }
  if (isOperator(operator)) offerValues(syntax.right, left, text);
  // Right after `=`, a value is wanted, and choosing another operator there would be a surprise.
  const awaitsValue = isOperator(operator) && syntax.right.start === syntax.right.end;
  if (left && syntax.left.end > syntax.left.start && !awaitsValue) {
    text.offer(syntax.operator, () => operatorCandidates(fieldType(left)));
  }
  if (!left || !right || !isOperator(operator) || text.hasFailed) return undefined;
  return { text, syntax, operator, left, right };
}

function operatorCandidates(type: ValueType | undefined): Candidate[] {
  return Object.entries(OPERATORS)
    .filter(([name]) => !type || isOrdered(type) || !/[<>]/.test(name))
    .map(([name, detail]) => ({ name, detail, kind: "operator" }));
}

function offerValues(syntax: OperandSyntax, other: Side | undefined, text: PolicyText): void {
  if (syntax.kind !== "literals") return;
  const canBeNull = other?.kind === "field" && other.operand.field.isOptional;
  for (const item of syntax.items) {
    if (item.isQuoted) {
      const isClosed = item.end - item.start > 1 && text.slice(item).endsWith("'");
      const inside = { start: item.start + 1, end: item.end - (isClosed ? 1 : 0) };
      text.offer(inside, () => valueCandidates(fieldType(other)));
      continue;
    }
    text.offer(item, () => [
      ...valueCandidates(fieldType(other)),
      ...(canBeNull ? [{ name: "null", kind: "option" } as const] : []),
      ...(syntax.items.length === 1 ? rootCandidates(text, "@") : []),
    ]);
  }
}

export function goesThroughMany(side: Side): side is FieldSide {
  return side.kind === "field" && side.operand.via.some((step) => step.isList);
}

function isListField(side: Side): side is FieldSide {
  return side.kind === "field" && side.operand.field.isList;
}

function isCommaList(side: Side): boolean {
  return side.kind === "literals" && side.syntax.items.length > 1;
}

function wholeOf({ syntax }: Sides): Range {
  return { start: syntax.left.start, end: syntax.right.end };
}

/** Reports a list that stands where one value should, and mends `=` into `=in=`. */
export function reportList(sides: Sides, list: Side, message: string, hint: string): undefined {
  const { text, left, right, operator } = sides;
  const other = list === left ? right : left;
  const canMend =
    (operator === "=" || operator === "=in=") && !isListField(other) && !isCommaList(other);
  const mended = `${text.slice(other.syntax)}=in=${text.slice(list.syntax)}`;
  const fixes = canMend ? text.fix(wholeOf(sides), mended) : [];
  const advice = canMend ? `Write "${mended}".` : hint;
  return text.error("policy-type", list.syntax, message, advice, fixes);
}

function checkShape(sides: Sides): void {
  const { text, left, right, operator } = sides;
  const isIn = operator === "=in=";
  if (left.kind === "literals" && right.kind === "literals") {
    const hint = 'A field starts with "@" and its root, as in "@req_user.role=admin".';
    text.error("policy-type", wholeOf(sides), "This compares two literals.", hint);
  }
  for (const [side, other] of [
    [left, right],
    [right, left],
  ] as const) {
    if (side.kind === "field") checkComparable(side, other, text);
    const type = fieldType(other);
    if (
      side.kind === "now" &&
      other.kind === "field" &&
      (!holdsInstant(type) || isListField(other))
    ) {
      const message = `@now is an instant, but ${text.slice(other.syntax)} does not hold one.`;
      text.error("policy-type", side.syntax, message, "Compare it with a DateTime field.");
    }
    if ((isListField(side) || isCommaList(side)) && !(isIn && side === right)) {
      const message = `${text.slice(side.syntax)} is a list, and a list can only follow =in=.`;
      reportList(
        sides,
        side,
        message,
        'Test for one value, as in "a=in=…", and deny with { not: … }.',
      );
    }
  }
  const hasMany = isListField(right) || [left, right].some(goesThroughMany);
  if (isIn && right.kind !== "literals" && !hasMany) {
    const message = `${text.slice(right.syntax)} is one value, but =in= needs a list.`;
    const hint = "Use =, or give a comma list, a list field or a path through a to-many relation.";
    text.error("policy-type", right.syntax, message, hint, text.fix(sides.syntax.operator, "="));
  }
}

function checkComparable(
  { syntax, operand: { field } }: FieldSide,
  other: Side,
  text: PolicyText,
): void {
  const name = syntax.fields.at(-1) ?? syntax;
  if (typeOf(field)) return;
  if (field.kind !== "relation") {
    const message = `A rule cannot compare ${field.name}, which is of type ${field.detail}.`;
    text.error("policy-type", name, message, "Keep the value in a field of its own.");
  } else if (field.isList || other.kind !== "literals" || !other.syntax.items.every(isNullWord)) {
    const key = field.target.key?.fields[0]?.name ?? "id";
    const hint = `Compare one of its fields, such as ${field.name}.${key}.`;
    const message = `${field.name} is a relation, not a value.`;
    text.error("policy-type", name, message, hint, `${field.name}.${key}`);
  }
}

function checkFields(sides: Sides, left: FieldSide, right: FieldSide): void {
  const { text } = sides;
  const [a, b] = [fieldType(left), fieldType(right)];
  if (!a || !b) return;
  const [leftIsRow, rightIsRow] = [isRowField(left.operand), isRowField(right.operand)];
  // The database compares in the type of the row's field, so the caller's value must fit in that.
  const fits = isSameType(a, b) || (!leftIsRow && fitsIn(a, b)) || (!rightIsRow && fitsIn(b, a));
  if (!fits) {
    const message = `${text.slice(left.syntax)} is of type ${typeName(a)}, but ${text.slice(right.syntax)} is of type ${typeName(b)}.`;
    text.error("policy-type", right.syntax, message, "Compare fields of the same type.");
  } else if (leftIsRow && a.name === "Boolean" && right.operand.field.isList) {
    const message = "Prisma cannot look for a Boolean field in a list.";
    text.error("policy-type", wholeOf(sides), message, "Test for true and for false separately.");
  } else if (leftIsRow && rightIsRow && !onOneRow(left.operand, right.operand)) {
    const hint = "Compare two fields of one row, or a field with the caller or a literal.";
    text.error(
      "policy-type",
      wholeOf(sides),
      "Prisma cannot compare fields of two different rows.",
      hint,
    );
  }
}

/** The type that literals and parameters take. Alone, parameters are text unless they are ranked. */
function sharedType({ left, right, operator }: Sides): ValueType {
  const words = [left, right].flatMap((side) =>
    side.kind === "literals" ? side.syntax.items : [],
  );
  const isNumeric =
    /[<>]/.test(operator) && words.some((it) => !it.isQuoted && NUMBER.test(it.text));
  const isTime = left.kind === "now" || right.kind === "now";
  const otherwise: ValueType = isTime ? { name: "DateTime" } : isNumeric ? { name: "Float" } : TEXT;
  return fieldType(left) ?? fieldType(right) ?? otherwise;
}

function checkNull({ text, operator }: Sides, word: Range, subject: Side, negated: boolean): Rule {
  if (subject.kind !== "field" || subject.operand.field.isList || /[<>]/.test(operator)) {
    const hint = "Test an optional field with =null or !=null.";
    return text.error("policy-type", word, "This cannot be compared with null.", hint) ?? NEVER;
  }
  const { field } = subject.operand;
  if (!field.isOptional && operator !== "!=") {
    const message = `${field.name} is never null, so this is never true.`;
    text.context.findings.warn("policy-type", text.span(word), message, {
      hint: "Test the optional field or relation itself. No comparison holds for a missing caller.",
    });
  }
  return nullTest(subject.operand, (operator === "!=") === negated);
}

/** The comparison or, when `negated`, its opposite. Its to-many steps are not yet quantified. */
export function checkComparison(sides: Sides, negated: boolean): Rule {
  const { text, left, right } = sides;
  checkShape(sides);
  if (left.kind === "field" && right.kind === "field") checkFields(sides, left, right);
  const type = sharedType(sides);
  if (/[<>]/.test(sides.operator) && !isOrdered(type)) {
    const message = `Values of type ${typeName(type)} have no order.`;
    text.error("policy-type", sides.syntax.operator, message, "Use =, != or =in=.");
  }
  if (text.hasFailed) return NEVER;

  const subject = left.kind === "literals" ? right : left;
  const rules: Rule[] = [];
  const toOperand = (side: Side): Operand | undefined => {
    if (side.kind === "field") return side.operand;
    if (side.kind === "param") return { kind: "param", name: side.name, type };
    if (side.kind === "now") return { kind: "now", offset: side.offset, type };
    const items = side.syntax.items.flatMap((word) => {
      if (!isNullWord(word))
        return resolveLiteral(word, type, text.slice(subject.syntax), text) ?? [];
      rules.push(checkNull(sides, word, subject, negated));
      return [];
    });
    return items.length > 1 ? { kind: "list", items } : items[0];
  };
  const [a, b] = [toOperand(left), toOperand(right)];
  // Prisma has no `in` for booleans.
  const others = b?.kind === "list" && type.name === "Boolean" ? b.items : [b];
  for (const other of others) {
    const membership = other?.kind === "list" || isListField(right) ? "in" : "=";
    const operator = sides.operator === "=in=" ? membership : sides.operator;
    if (a && other) rules.push(comparison(a, negated ? NEGATED[operator] : operator, other));
  }
  return text.hasFailed ? NEVER : junction(negated ? "and" : "or", rules);
}
