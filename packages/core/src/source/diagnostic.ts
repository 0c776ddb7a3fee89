import type { Span } from "./span.js";

/** Every diagnostic code. The codes are public: tools match on them. */
export type DiagnosticCode =
  | "schema"
  | "syntax"
  | "bad-import"
  | "not-static"
  | "unknown-option"
  | "bad-value"
  | "unknown-model"
  | "unknown-field"
  | "unknown-parent"
  | "unknown-sub"
  | "sub-cycle"
  | "sub-chain"
  | "bad-merge"
  | "merge-missing-method"
  | "bad-scheme"
  | "duplicate-path-param"
  | "duplicate-route"
  | "unknown-param"
  | "unknown-param-version"
  | "unused-param"
  | "unknown-limit"
  | "unknown-link"
  | "unknown-interceptor"
  | "policy-syntax"
  | "policy-unknown-model"
  | "policy-unknown-field"
  | "policy-type"
  | "policy-ambiguous-user"
  | "needs-auth"
  | "privileged-signup-field"
  | "access-gap"
  | "unused-rule"
  | "unreadable-relation";

export interface TextEdit {
  span: Span;
  text: string;
}

/** Edits that make a diagnostic go away. */
export interface Fix {
  title: string;
  edits: TextEdit[];
}

export interface Diagnostic {
  code: DiagnosticCode;
  severity: "error" | "warning";
  /** What is wrong, as a sentence. It includes the suggested name, when there is one. */
  message: string;
  /** What to do about it. */
  hint?: string;
  span: Span;
  fixes?: Fix[];
}
