import type { Expect } from "../../config/expect.js";
import { contentSpan, notListed } from "../../config/expect.js";
import type { Entry, Value } from "../../config/value.js";
import type { Candidate, Findings } from "../../source/findings.js";
import { unknownName } from "../../source/findings.js";
import type { EndpointParam } from "../../table/endpoint.js";
import type { DefaultParam, Defaults, Section } from "./defaults.js";
import { DEFAULTS_KEY } from "./defaults.js";
import type { Version } from "./gn-param.js";
import {
  describeParam,
  describeVersion,
  PLAIN,
  readGNParam,
  REQUIRED,
  summarise,
} from "./gn-param.js";
import { addDefault, gapsIn } from "./insertions.js";

const WANTED = 'true, a list of versions such as ["REQUIRED"], or new GNParam({…})';

/** One `Params` or `Headers` object. */
export interface ParamSet {
  /** By lower-case key. `false` takes away one that the endpoint has. */
  params: Map<string, EndpointParam | false>;
  /** Whether it has a mistake, from which no more should be drawn. */
  isFaulty: boolean;
}

const NONE: ParamSet = { params: new Map(), isFaulty: false };

export function readParams(
  value: Value | undefined,
  section: Section,
  defaults: Defaults,
  expect: Expect,
): ParamSet {
  if (!value) return NONE;
  const object = expect.object(value);
  if (!object) return { ...NONE, isFaulty: true };
  const { findings } = expect;
  const kind = section === "Params" ? "param" : "header";
  const asCandidate = ({ name, span, detail }: DefaultParam): Candidate => {
    return { name, span, detail, kind };
  };
  /** The defaults that no other entry names. */
  const free = (own?: Entry): DefaultParam[] => {
    const taken = new Set(object.entries.map((entry) => entry !== own && entry.key));
    return [...defaults[section].values()].filter(({ name }) => !taken.has(name));
  };
  for (const span of gapsIn(object)) {
    findings.slots.push({ span, candidates: () => free().map(asCandidate), isGap: true });
  }

  const set: ParamSet = { params: new Map(), isFaulty: false };
  for (const entry of object.entries) {
    const { key, keySpan: span, value: said } = entry;
    if (said.kind === "undefined") continue;
    const param: EndpointParam = { key, span, isHeader: kind === "header", definition: PLAIN };
    const isDropped = said.kind === "boolean" && !said.value;
    const shared = defaults[section].get(key);
    const before = findings.diagnostics.length;
    if (said.kind === "form") {
      param.definition = readGNParam(said, expect, WANTED)?.definition ?? PLAIN;
      param.declaration = span;
      findings.declarations.push({ kind, name: key, span, detail: summarise(param.definition) });
    } else {
      findings.slots.push({ span, candidates: () => free(entry).map(asCandidate) });
      if (shared) {
        findings.references.push({ span, target: asCandidate(shared) });
        Object.assign(param, withVersions(shared, said, expect));
      } else if (!isReference(said)) expect.mismatch(said, WANTED);
      else if (!isDropped && !defaults.isPartial) {
        param.declaration = span;
        reportUnknown(entry, free(entry), section, defaults, expect);
      }
      set.isFaulty ||= !isDropped && !shared?.declared;
    }
    if (set.params.has(key.toLowerCase())) {
      findings.error("bad-value", span, `"${key}" is here twice, in different letter case.`, {
        hint: "A client's names match in any case. Keep one of the two.",
      });
    }
    set.isFaulty ||= findings.diagnostics.length > before;
    set.params.set(key.toLowerCase(), isDropped ? false : param);
    findings.notes.push({ span, text: () => describeParam(key, param.definition) });
  }
  return set;
}

/** A key that is still being typed has no value yet, or looks like a shorthand. */
function isReference(value: Value): boolean {
  if (value.kind !== "opaque") return ["boolean", "array", "invalid"].includes(value.kind);
  return value.isUndeclared === true && value.code.node.pos === value.code.node.parent.pos;
}

function reportUnknown(
  { key, keySpan, value }: Entry,
  among: DefaultParam[],
  section: Section,
  defaults: Defaults,
  { findings }: Expect,
): void {
  const versions = (value.kind === "array" ? value.items : []).flatMap((item) =>
    item.kind === "string" && item.value !== REQUIRED.name ? item.value : [],
  );
  const diagnostic = unknownName({
    name: key,
    span: keySpan,
    among: among.filter(({ declared }) =>
      versions.every((wanted) => declared?.versions.some(({ name }) => name === wanted)),
    ),
    code: "unknown-param",
    message: `${DEFAULTS_KEY}.${section} has no "${key}".`,
    hint: "Declare it there, or write new GNParam({…}) here.",
  });
  const fixes = [...(diagnostic.fixes ?? []), ...addDefault(defaults, section, key, versions)];
  findings.report({ severity: "error", ...diagnostic, fixes });
}

function withVersions(shared: DefaultParam, said: Value, expect: Expect): Partial<EndpointParam> {
  const { declared, name, span: declaration } = shared;
  if (said.kind !== "array" && said.kind !== "boolean") expect.mismatch(said, WANTED);
  if (!declared) return { declaration };
  const versions = (said.kind === "array" ? (expect.strings(said) ?? []) : []).flatMap(
    (item): Version | [] => {
      const span = contentSpan(item);
      const version = expect.findings.resolve({
        name: item.value,
        span,
        among: declared.versions,
        kind: "version",
        code: "unknown-param-version",
        message: `${name} has no version "${item.value}".`,
        offer: () => notListed(declared.versions, said, item),
      });
      if (!version) return [];
      const text = (): string => describeVersion(declared.definition, version);
      expect.findings.notes.push({ span, text });
      return version;
    },
  );
  return {
    declaration,
    definition: versions.reduce(
      (all, { overrides }) => ({ ...all, ...overrides }),
      declared.definition,
    ),
    shared: {
      origin: shared,
      versions: versions.filter((version) => version !== REQUIRED).map((version) => version.name),
    },
  };
}

/** A parameter as the target of a name elsewhere, such as a placeholder in SQL. */
export function paramCandidate(param: EndpointParam): Candidate {
  const kind = param.isHeader ? "header" : "param";
  return { kind, name: param.key, span: param.declaration };
}

/** Correcting a misspelt key must also correct the placeholders and paths that spell it so. */
export function extendCorrections({ diagnostics, references }: Findings): void {
  for (const { code, span, fixes } of diagnostics) {
    const edits = code === "unknown-param" ? fixes?.[0]?.edits : undefined;
    const [correction] = edits ?? [];
    if (correction?.span !== span) continue;
    const uses = references.filter(({ target }) => target.span === span);
    edits?.push(...uses.map((use) => ({ span: use.span, text: correction.text })));
  }
}

/** Where the SQL spells a misspelt key rightly, declaring the misspelling would mend nothing. */
export function settleOnCorrection(
  name: string,
  params: EndpointParam[],
  findings: Findings,
): void {
  for (const { code, span, fixes } of findings.diagnostics) {
    if (code !== "unknown-param" || !params.some((param) => param.span === span)) continue;
    if (fixes?.[0]?.edits[0]?.text.toLowerCase() === name.toLowerCase()) fixes.splice(1);
  }
}
