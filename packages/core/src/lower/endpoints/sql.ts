import type { ObjectValue, StringValue } from "../../config/value.js";
import type { Candidate } from "../../source/findings.js";
import { unknownName } from "../../source/findings.js";
import type { Span } from "../../source/span.js";
import type { Context } from "../../table/context.js";
import type { BoundParam, EndpointQuery, SqlPart } from "../../table/endpoint.js";
import { pagingOf } from "./bind-params.js";
import type { Defaults } from "./defaults.js";
import { describeParam, PLAIN, summarise } from "./gn-param.js";
import { addMember } from "./insertions.js";
import { paramCandidate, settleOnCorrection } from "./params.js";
import type { Path } from "./read-scheme.js";
import type { SqlToken } from "./sql-tokens.js";
import { returnsRows, sqlTokens } from "./sql-tokens.js";

/** What the placeholders of one method can name. */
export interface SqlScope {
  params: BoundParam[];
  /** Whether the parameters have a mistake, so that any name may be meant for one of them. */
  isFaulty: boolean;
  defaults: Defaults;
  paths?: Path[];
  /** The method's options, to which a quick fix adds. */
  options?: ObjectValue;
}

const OFFSET: Candidate = { kind: "param", name: "OFFSET", detail: "(Page - 1) * Limit" };

/** Splits the lines of a `Query` into text and bound values. Undefined after a mistake. */
export function readSql(
  lines: StringValue[],
  whole: Span,
  scope: SqlScope,
  { schema: { provider }, findings }: Context,
): EndpointQuery | undefined {
  const refuse = (span: Span, message: string, hint: string): undefined =>
    void findings.error("bad-value", span, message, { hint });
  if (provider === "mongodb") {
    return refuse(whole, "MongoDB takes no SQL.", "Write Query as a function.");
  }
  const sql = lines.map(({ value }) => value).join("\n");
  const all = sqlTokens(sql, provider);
  const tokens = all.filter(({ kind }) => kind !== "comment");
  const spanOf = (start: number, length: number): Span => {
    let rest = start;
    for (const line of lines) {
      if (rest <= line.value.length) return line.spanOf(rest, rest + length);
      rest -= line.value.length + 1;
    }
    return whole;
  };
  if (tokens.length === 0) return refuse(whole, "This Query is empty.", "Write SQL or a function.");

  const parts: SqlPart[] = [];
  let copied = 0;
  let isSound = true;
  for (const [index, token] of tokens.entries()) {
    const { kind, text, start } = token;
    const fault = faultOf(token, tokens[index + 1]);
    if (fault) refuse(spanOf(start, text.length), ...fault);
    isSound &&= !fault;
    if (kind !== "placeholder" && kind !== "half-placeholder") continue;
    const name = text.replaceAll(":", "");
    const value = resolve(name, spanOf(start + 1, name.length), kind, tokens, scope, findings);
    isSound &&= value !== undefined;
    if (!value) continue;
    if (isSortKey(index, tokens)) {
      const message = `${name} is bound as a value and cannot name a column, so it sorts nothing.`;
      findings.warn("unused-param", spanOf(start + 1, name.length), message, {
        hint: `Choose the column with CASE ${text} WHEN 'name' THEN name END, or write Query as a function.`,
      });
    }
    const test = "param" in value ? membershipAt(index, tokens) : undefined;
    parts.push(
      sql.slice(copied, test?.start ?? start),
      test ? { ...value, test: test.kind } : value,
    );
    copied = test?.end ?? start + text.length;
  }
  parts.push(sql.slice(copied));
  const isIndentable = !all.some(({ kind, text }) => kind === "quoted" && text.includes("\n"));
  if (!isSound) return undefined;
  return { kind: "sql", parts, returnsRows: returnsRows(tokens, provider), isIndentable };
}

function faultOf({ kind, text }: SqlToken, next?: SqlToken): [string, string] | undefined {
  if (kind === "open") return [`This ${text} is never closed.`, "Close it."];
  if (kind === "marker") {
    return [`Nothing is bound to ${text}.`, "Name a key of Params between colons, as in :ID:."];
  }
  if (text !== ";" || !next) return undefined;
  return ["A Query is one statement.", "For several, write a function with prisma.$transaction."];
}

/** Whether this placeholder alone follows `ORDER BY`. */
function isSortKey(index: number, tokens: SqlToken[]): boolean {
  const [order, by, next = ";"] = [-2, -1, 1].map((step) =>
    tokens[index + step]?.text.toUpperCase(),
  );
  return order === "ORDER" && by === "BY" && /^([,;)]|ASC|DESC|LIMIT|OFFSET|:.+:)$/.test(next);
}

/** The `IN (…)` or `NOT IN (…)` that holds nothing but this placeholder. */
function membershipAt(
  index: number,
  tokens: SqlToken[],
): { kind: "in" | "not in"; start: number; end: number } | undefined {
  const [not, keyword, open, , close] = [-3, -2, -1, 0, 1].map((step) => tokens[index + step]);
  if (keyword?.text.toUpperCase() !== "IN" || open?.text !== "(" || close?.text !== ")") {
    return undefined;
  }
  const end = close.start + 1;
  return not?.text.toUpperCase() === "NOT"
    ? { kind: "not in", start: not.start, end }
    : { kind: "in", start: keyword.start, end };
}

function resolve(
  name: string,
  span: Span,
  kind: SqlToken["kind"],
  tokens: SqlToken[],
  { params, isFaulty, defaults, paths, options }: SqlScope,
  findings: Context["findings"],
): Exclude<SqlPart, string> | undefined {
  const closing = kind === "placeholder" ? "" : ":";
  const paging = pagingOf(params);
  const candidates = (): Candidate[] =>
    [
      ...params.map((param) => ({ ...paramCandidate(param), detail: summarise(param.definition) })),
      ...(paging ? [OFFSET] : []),
    ].map((candidate) => ({ ...candidate, name: candidate.name + closing }));
  const fromDefaults = (): Candidate[] =>
    [...defaults.Params.keys()].map((key) => ({
      kind: "param",
      name: key + closing,
      detail: "not in Params yet",
    }));
  findings.slots.push({ span, candidates: params.length > 0 ? candidates : fromDefaults });

  const param = params.find(({ key }) => key.toLowerCase() === name.toLowerCase());
  if (param) {
    findings.references.push({ span, target: paramCandidate(param) });
    findings.notes.push({ span, text: () => describeParam(param.key, param.definition) });
  }
  const value = param ? { param } : name.toUpperCase() === OFFSET.name ? paging : undefined;
  if (value && !closing) return value;
  if (isFaulty) return void settleOnCorrection(name, params, findings);

  const diagnostic = unknownName({
    name,
    span,
    among: candidates(),
    code: "unknown-param",
    message: closing ? "A placeholder ends with a colon." : `Params has no "${name}".`,
    hint: "A placeholder is a key of Params between colons, as in :ID:.",
  });
  const shared = [...defaults.Params.keys()].find(
    (key) => key.toLowerCase() === name.toLowerCase(),
  );
  // A new parameter would leave the one that was meant unused.
  const meant = diagnostic.fixes?.[0]?.edits[0]?.text.toLowerCase();
  const isNew = !meant || tokens.some(({ text }) => text.toLowerCase() === `:${meant}:`);
  const { to, required, format } = defaults.Params.get(shared ?? "")?.declared?.definition ?? PLAIN;
  const isInPath = paths?.some((path) =>
    path.params.some((it) => it.name.toLowerCase() === name.toLowerCase()),
  );
  const lacksPlace = to === "path" && required && !format && isInPath === false;
  const edits =
    options &&
    name &&
    !closing &&
    isNew &&
    !lacksPlace &&
    addMember(options, ["Params"], shared ?? name, shared ? "true" : []);
  const added = edits ? [{ title: `Add "${shared ?? name}" to Params`, edits }] : [];
  findings.report({
    severity: "error",
    ...diagnostic,
    fixes: [...(diagnostic.fixes ?? []), ...added],
  });
  return undefined;
}
