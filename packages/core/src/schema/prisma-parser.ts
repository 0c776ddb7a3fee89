import { createRequire } from "node:module";
import type { ReferentialAction } from "./data-model.js";
import type { SchemaFile } from "./find-schema.js";
import type * as Wasm from "@prisma/prisma-schema-wasm";

type Literal = string | number | boolean;

export interface ParsedField {
  name: string;
  kind: "scalar" | "enum" | "object" | "unsupported";
  type: string;
  isList: boolean;
  isRequired: boolean;
  isId: boolean;
  isUnique: boolean;
  isUpdatedAt?: boolean;
  nativeType?: [string, string[]] | null;
  default?: Literal | Literal[] | { name: string; args?: unknown[] };
  dbName?: string | null;
  relationName?: string;
  relationOnDelete?: ReferentialAction;
  relationFromFields?: string[];
  relationToFields?: string[];
  documentation?: string;
}

export interface ParsedKey {
  name: string | null;
  fields: string[];
}

export interface ParsedModel {
  schema?: string | null;
  name: string;
  fields: ParsedField[];
  primaryKey: ParsedKey | null;
  uniqueIndexes: ParsedKey[];
  documentation?: string;
}

export interface ParsedEnum {
  name: string;
  values: { name: string; dbName: string | null; documentation?: string }[];
  documentation?: string;
}

/** The parts of Prisma's DMMF datamodel that we read. */
export interface ParsedSchema {
  models: ParsedModel[];
  types: ParsedModel[];
  enums: ParsedEnum[];
}

/** Its offsets count UTF-16 units, as ours do. */
export interface PrismaError {
  file_name: string;
  start: number;
  end: number;
  text: string;
  is_warning: boolean;
}

export type ParseResult =
  | { kind: "parsed"; schema: ParsedSchema }
  | { kind: "rejected"; errors: PrismaError[] }
  | { kind: "crashed"; reason: string };

const PACKAGE = "@prisma/prisma-schema-wasm";

export function parseWithPrisma(files: readonly SchemaFile[]): ParseResult {
  const require = createRequire(import.meta.url);
  const wasm = require(PACKAGE) as typeof Wasm;
  let panic: string | undefined;
  // The parser hands the message of a panic to this global.
  Object.assign(globalThis, {
    PRISMA_WASM_PANIC_REGISTRY: { set_message: (message: string) => (panic = message) },
  });
  try {
    return parse(wasm, files);
  } catch (error) {
    // A panic leaves the instance's memory in an unknown state, so the next call gets a new one.
    delete require.cache[require.resolve(PACKAGE)];
    return { kind: "crashed", reason: panic ?? String(error) };
  }
}

function parse(wasm: typeof Wasm, files: readonly SchemaFile[]): ParseResult {
  // Half of a surrogate pair, which an editor can send, is not valid in the parser's JSON.
  const prismaSchema = files.map(({ path, text }) => [path, text.replace(/\p{Cs}/gu, "\uFFFD")]);
  try {
    const json = wasm.get_datamodel(JSON.stringify({ prismaSchema }));
    return { kind: "parsed", schema: JSON.parse(json) as ParsedSchema };
  } catch (error) {
    if (!(error instanceof Error) || !error.message.includes('"error_code"')) throw error;
    const findings = JSON.parse(wasm.lint(JSON.stringify(prismaSchema))) as PrismaError[];
    const errors = findings.filter((finding) => !finding.is_warning);
    if (errors.length === 0) throw error;
    return { kind: "rejected", errors };
  }
}
