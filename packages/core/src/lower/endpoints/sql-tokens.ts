import type { Provider } from "../../schema/data-model.js";

export interface SqlToken {
  /** `open` is a quote or a comment that never ends, and `marker` a driver's own placeholder. */
  kind:
    | "word"
    | "quoted"
    | "comment"
    | "placeholder"
    | "half-placeholder"
    | "marker"
    | "open"
    | "sign";
  text: string;
  start: number;
}

interface Dialect {
  /** From an opening delimiter to its closing one. */
  quoted: RegExp;
  opening: RegExp;
  lineComment: RegExp;
  marker: RegExp;
  nestsComments: boolean;
}

const POSTGRESQL: Dialect = {
  quoted: /[eE]'(?:\\[^]|''|[^'\\])*'|'[^']*'|"[^"]*"|(\$(?:[\p{L}_][\p{L}\p{N}_]*)?\$)[^]*?\1/uy,
  opening: /[eE]?'|"|\$(?:[\p{L}_][\p{L}\p{N}_]*)?\$/uy,
  lineComment: /--.*/y,
  marker: /\$\d+/y,
  nestsComments: true,
};

const SQLITE: Dialect = {
  quoted: /'[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\]/y,
  opening: /['"`[]/y,
  lineComment: /--.*/y,
  marker: /\?\d*|[$@]\w+/y,
  nestsComments: false,
};

const DIALECTS: Record<Exclude<Provider, "mongodb">, Dialect> = {
  postgresql: POSTGRESQL,
  cockroachdb: POSTGRESQL,
  sqlite: SQLITE,
  sqlserver: { ...SQLITE, marker: /@P\d+\b/y, nestsComments: true },
  mysql: {
    quoted: /'(?:\\[^]|[^'\\])*'|"(?:\\[^]|[^"\\])*"|`[^`]*`/y,
    opening: /['"`]/y,
    lineComment: /(?:--(?!\S)|#).*/y,
    marker: /\?/y,
    nestsComments: false,
  },
};

const SPACE = /\s*/y;
/** In `list[1:n::int]`, the last colon of `:n:` is half of a cast. */
const PLACEHOLDER = /:[\p{L}_][\p{L}\p{N}_-]*:(?!:(?!:))|(?<![\w)\]'":])::(?![\w":])/uy;
const HALF_PLACEHOLDER = /(?<![\w)\]'"[]):(?![:=])(?:[\p{L}_][\p{L}\p{N}_]*)?/uy;
const WORD = /[\p{L}\p{N}_][\p{L}\p{N}_$]*/uy;
const SIGN = /::|[^]/uy;

function match(pattern: RegExp, sql: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.exec(sql)?.[0];
}

function blockComment(sql: string, start: number, { nestsComments }: Dialect): string | undefined {
  const edges = nestsComments ? /\/\*|\*\//g : /\*\//g;
  edges.lastIndex = start + 2;
  for (let depth = 1, edge = edges.exec(sql); edge; edge = edges.exec(sql)) {
    depth += edge[0] === "/*" ? 1 : -1;
    if (depth === 0) return sql.slice(start, edges.lastIndex);
  }
  return undefined;
}

/** Splits SQL as far as it takes to tell placeholders from quoted text, comments and casts. */
export function sqlTokens(sql: string, provider: keyof typeof DIALECTS): SqlToken[] {
  const dialect = DIALECTS[provider];
  const rules: [SqlToken["kind"], RegExp][] = [
    ["quoted", dialect.quoted],
    ["open", dialect.opening],
    ["word", WORD],
    ["comment", dialect.lineComment],
    ["placeholder", PLACEHOLDER],
    ["half-placeholder", HALF_PLACEHOLDER],
    ["marker", dialect.marker],
  ];
  const tokenAt = (start: number): SqlToken => {
    if (sql.startsWith("/*", start)) {
      const text = blockComment(sql, start, dialect);
      return { kind: text ? "comment" : "open", text: text ?? "/*", start };
    }
    for (const [kind, pattern] of rules) {
      const text = match(pattern, sql, start);
      if (text) return { kind, text, start };
    }
    return { kind: "sign", text: match(SIGN, sql, start) ?? "", start };
  };
  const tokens: SqlToken[] = [];
  for (let at = 0; (at += match(SPACE, sql, at)?.length ?? 0) < sql.length;) {
    const token = tokenAt(at);
    tokens.push(token);
    if (token.kind === "open") break;
    at += token.text.length;
  }
  return tokens;
}

const WRITES = new Set(["INSERT", "UPDATE", "DELETE", "REPLACE", "MERGE"]);
const READS = new Set("SELECT VALUES TABLE SHOW EXPLAIN PRAGMA DESCRIBE DESC CALL".split(" "));

/** Whether a statement gives rows, and not only the number of those that it changed. */
export function returnsRows(tokens: readonly SqlToken[], provider: Provider): boolean {
  const outer: string[] = [];
  let depth = 0;
  for (const { kind, text } of tokens) {
    if (kind === "sign") depth += Number(text === "(") - Number(text === ")");
    else if (kind === "word" && depth === 0) outer.push(text.toUpperCase());
  }
  if (tokens[0]?.text === "(") return true;
  const verb = outer[0] === "WITH" ? outer.find((w) => READS.has(w) || WRITES.has(w)) : outer[0];
  const returning = provider === "sqlserver" ? "OUTPUT" : "RETURNING";
  return READS.has(verb ?? "SELECT") || outer.includes(returning);
}
