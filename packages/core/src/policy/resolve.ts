import type { Field, Model, RelationField } from "../schema/data-model.js";
import { IGNORED_HINT, isIgnored } from "../schema/ignored.js";
import type { Candidate } from "../source/findings.js";
import type { FieldOperand, LiteralOperand, Path, ValueType } from "../table/rule.js";
import { byForeignKey } from "./build.js";
import type { LiteralsSyntax, LiteralSyntax, Name, OperandSyntax, PathSyntax } from "./parse.js";
import type { PolicyText } from "./policy-text.js";
import { ADD_AUTH } from "./policy-text.js";
import type { Root } from "./scope.js";
import { findRoot, offeredRoots, rootsOf } from "./scope.js";
import { literalOf, spelling, typeName } from "./value-type.js";

/** An operand whose names are known. Parameters and literals do not have their type yet. */
export type Side =
  | { kind: "field"; syntax: PathSyntax; operand: FieldOperand }
  | { kind: "param"; syntax: PathSyntax; name: string }
  | { kind: "now"; syntax: PathSyntax; offset: number }
  | { kind: "literals"; syntax: LiteralsSyntax };

export function resolveSide(syntax: OperandSyntax, text: PolicyText): Side | undefined {
  if (syntax.kind === "literals") {
    for (const item of syntax.items) text.token(item, "literal");
    return lacksAtSign(syntax, text) ? undefined : { kind: "literals", syntax };
  }
  text.token({ start: syntax.start, end: syntax.root.end }, "root");
  if (syntax.offset !== undefined) return { kind: "now", syntax, offset: syntax.offset };
  for (const name of syntax.fields) text.token(name, "field");
  const root = resolveRoot(syntax.root, text);
  if (!root) return undefined;
  if (root.kind === "params") return resolveParam(syntax, text);
  if (root.kind === "row") {
    warnOfAmbiguousUser(syntax, root.model, text);
    return resolveFields(syntax, root.model, root, text);
  }
  const { auth, hasAuthSection, presumedUser } = text.context;
  if (auth) return resolveFields(syntax, auth.model, { side: "caller", via: [] }, text);
  if (!hasAuthSection) {
    const range = { start: syntax.start, end: syntax.root.end };
    const message = `${text.slice(range)} is the caller, but this app has no login.`;
    text.error("needs-auth", range, message, ADD_AUTH);
  }
  text.hasFailed = true;
  // Only the editor gains from this, as a text that has failed reports nothing more.
  if (presumedUser) resolveFields(syntax, presumedUser.model, { side: "caller", via: [] }, text);
  return undefined;
}

/** As a literal, `req_user.id` would quietly differ from every id. */
function lacksAtSign({ items }: LiteralsSyntax, text: PolicyText): boolean {
  const [word] = items;
  const name = word && !word.isQuoted ? /^(\w+)\.[\w.]+$/.exec(word.text)?.[1] : undefined;
  if (!word || name === undefined || items.length > 1) return false;
  if (!findRoot(name, rootsOf({ ...text.scope, isUnused: false }, text.context))) return false;
  const hint = `Write @${word.text} for the field, or '${word.text}' for the text.`;
  text.error("policy-syntax", word, 'A field starts with "@".', hint, `@${word.text}`);
  return true;
}

export function rootCandidates(text: PolicyText, prefix: string): Candidate[] {
  const now = { name: "now", detail: "the time of the request, as in @now-15m", span: undefined };
  const roots = [...offeredRoots(text.scope, text.context), ...(text.takesInstant ? [now] : [])];
  return roots.map(({ name, detail, span }) => ({
    kind: "root",
    name: `${prefix}${name}`,
    detail,
    span,
  }));
}

export function holdsInstant(type: ValueType | undefined): boolean {
  return type?.name === "DateTime" && type.format !== "time";
}

function resolveRoot(name: Name, text: PolicyText): Root | undefined {
  const { scope, context } = text;
  text.offer(name, () => rootCandidates(text, ""));
  const root = findRoot(name.text, rootsOf(scope, context));
  if (root) {
    const isRow = root.kind === "row";
    text.refer(
      name,
      isRow ? { ...root, kind: "model", name: root.model.name } : { ...root, kind: "root" },
    );
    return root;
  }
  const among = offeredRoots(scope, context);
  const choices = among.map((it) => `@${it.name} (${it.detail})`).join(", ");
  const hint = among.length > 0 ? `Here a rule can use ${choices}.` : ADD_AUTH;
  const lowerCase = name.text.toLowerCase();
  const model = context.schema.models.find((it) => it.name.toLowerCase() === lowerCase);
  if (!model) {
    const message = `There is no @${name.text}.`;
    return text.unknown(name, { among, code: "policy-unknown-model", message, hint });
  }
  const own = scope.rows[0]?.model;
  const message = own
    ? `${model.name} is neither the row of this ${own.name} route nor an ancestor in its URL.`
    : `There is no ${model.name} row here for a rule to test.`;
  const relation = own?.fields.find((it) => it.kind === "relation" && it.target === model);
  const start = among.find((it) => it.kind === "row");
  const viaRelation = relation && start && `${start.name}.${relation.name}`;
  const meant = model === context.auth?.model ? "req_user" : viaRelation;
  const suggestion = meant === undefined ? "" : ` Did you mean "${meant}"?`;
  return text.error("policy-unknown-model", name, `${message}${suggestion}`, hint, meant);
}

function warnOfAmbiguousUser({ root, fields }: PathSyntax, model: Model, text: PolicyText): void {
  const { auth, findings } = text.context;
  if (text.hasFailed || text.scope.isUnused || model !== auth?.model) return;
  if (root.text.toLowerCase() !== "user" || fields[0]?.text !== auth.role?.name) return;
  const message = `Here @${root.text} is the ${model.name} row of the route, not the caller. Did you mean "req_user"?`;
  findings.warn("policy-ambiguous-user", text.span(root), message, {
    hint: "@req_user is always the caller.",
    fixes: text.fix(root, "req_user"),
  });
}

function resolveParam(syntax: PathSyntax, text: PolicyText): Side | undefined {
  const [name, extra] = syntax.fields;
  if (!name) return undefined;
  const among = text.scope.params.map((param): Candidate => ({ kind: "param", name: param }));
  text.offer(name, () => among);
  if (!text.scope.isUnused && !text.scope.params.includes(name.text)) {
    return text.unknown(name, {
      among,
      code: "policy-unknown-field",
      message: `A route with this rule has no parameter "${name.text}" in its path.`,
      hint: among.length > 0 ? undefined : "Put the rule only on routes that have the parameter.",
    });
  }
  if (!extra) return { kind: "param", syntax, name: name.text };
  const message = `A path parameter has no field "${extra.text}".`;
  return text.error("policy-unknown-field", extra, message, `End at @params.${name.text}.`);
}

function fieldCandidate({ name, span, detail, kind }: Field): Candidate {
  return { name, span, detail, kind: kind === "relation" ? "relation" : "field" };
}

function resolveField(
  name: Name,
  model: Model,
  side: Path["side"],
  text: PolicyText,
): Field | undefined {
  const { auth, presumedUser } = text.context;
  const withheld = side === "caller" ? (auth ?? presumedUser)?.password : undefined;
  const usable = (): Field[] => model.fields.filter((it) => it !== withheld);
  text.offer(name, () => usable().map(fieldCandidate));
  const key = model.key?.fields ?? [];
  const field =
    model.fields.find((it) => it.name === name.text) ??
    (name.text === "_id" && key.length === 1 ? key[0] : undefined);
  if (field) {
    text.refer(name, fieldCandidate(field));
    return field;
  }
  if (name.text === "_id") {
    const hint = `Name a field: ${(key.length > 0 ? key : model.fields).map((it) => it.name).join(", ")}.`;
    return text.error("policy-type", name, `The key of ${model.name} is not one field.`, hint);
  }
  const message = `${model.name} has no field "${name.text}".`;
  return text.unknown(name, { among: usable(), code: "policy-unknown-field", message });
}

function resolveFields(
  syntax: PathSyntax,
  start: Model,
  { side, via: toStart }: Path,
  text: PolicyText,
): Side | undefined {
  const via: RelationField[] = [...toStart];
  let field: Field | undefined;
  for (const name of syntax.fields) {
    if (field && field.kind !== "relation") {
      const message = `${field.name} (${field.detail}) is not a relation, so a rule cannot read "${name.text}" in it.`;
      return text.error("policy-unknown-field", name, message, `End the path at ${field.name}.`);
    }
    if (field) via.push(field);
    field = resolveField(name, field?.target ?? start, side, text);
    if (!field) return undefined;
    if (side === "caller" && field === text.context.auth?.password) {
      const message = "The caller never carries the password.";
      return text.error("policy-type", name, message, "Use another field.");
    }
  }
  const operand = field && withoutIgnored({ kind: "field", side, via, field }, syntax, text);
  return operand && { kind: "field", syntax, operand };
}

/** A relation that the client lacks can only be read through its foreign key. */
function withoutIgnored(
  operand: FieldOperand,
  syntax: PathSyntax,
  text: PolicyText,
): FieldOperand | undefined {
  if (![...operand.via, operand.field].some(isIgnored)) return operand;
  const short = byForeignKey(operand);
  const { field } = short;
  const hasOwnKey = field.kind === "relation" && field.from.length === 1;
  const ignored = [...short.via, ...(hasOwnKey ? [] : [field])].find(isIgnored);
  if (!ignored) return short;
  const message = `Prisma's client lacks the relation "${ignored.name}" because of @ignore, so a rule cannot follow it.`;
  const range = syntax.fields.find((name) => name.text === ignored.name) ?? syntax;
  return text.error("policy-unknown-field", range, message, IGNORED_HINT);
}

export function isNullWord({ text, isQuoted }: LiteralSyntax): boolean {
  return text === "null" && !isQuoted;
}

export function valueCandidates(type: ValueType | undefined): Candidate[] {
  if (type?.name === "Boolean") return ["true", "false"].map((name) => ({ name, kind: "option" }));
  const detail = type?.enum?.name;
  return (
    type?.enum?.values.map(({ name, span }) => ({ name, span, detail, kind: "enum-value" })) ?? []
  );
}

/** The literal as a value of `type`, which is that of the field called `owner`. */
export function resolveLiteral(
  word: LiteralSyntax,
  type: ValueType,
  owner: string,
  text: PolicyText,
): LiteralOperand | undefined {
  const literal = literalOf(word.text, type);
  const name = word.isQuoted ? { ...word, start: word.start + 1, end: word.end - 1 } : word;
  if (type.enum) {
    const among = valueCandidates(type);
    const value = among.find((it) => it.name === word.text);
    const message = `${typeName(type)} has no value "${word.text}".`;
    if (value) text.refer(name, value);
    else text.unknown(name, { among, code: "policy-type", message });
  } else if (!literal) {
    const message = `${owner} is of type ${typeName(type)}, and "${word.text}" is no such value.`;
    text.error("policy-type", word, message, `Write ${spelling(type)}.`);
  }
  return literal;
}
