import type { Described, Route } from "@create-routes/core";
import { allRoutes, Validator } from "@create-routes/core";
import { carry, emitCarriedCode } from "../carry/index.js";
import { copyLibrary } from "../print/library.js";
import { Output } from "../print/output.js";
import type { ApiDocument } from "./document.js";
import type { Schemas } from "./validator-schemas.js";
import { loadedSchemas } from "./validator-schemas.js";

/** The user's validators, and the text that they need in order to run. */
export interface ValidatorJob {
  /** For each, the absolute path of a module among `files` that exports it as `validator`. */
  modules: ReadonlyMap<Validator, string>;
  /** Text that stands in for the disk's, by absolute path. */
  files: [string, string][];
  /** Likewise, but only where the disk has no such file. */
  stubs: [string, string][];
}

/** Runs the user's code, which this package never does. */
export type ValidatorLoader = (job: ValidatorJob) => Promise<Map<Validator, Schemas>>;

const PROBES = "validators-being-loaded";

/**
 * Has the user's validators loaded, so that `describeOptions` can tell of them. `sources` is the new
 * text of the generated modules by absolute path, not yet on disk.
 */
export async function loadValidators(
  document: ApiDocument,
  sources: ReadonlyMap<string, string>,
  output: Output,
  load: ValidatorLoader,
): Promise<void> {
  const { table, layout, config, templates } = output;
  Object.assign(document.info, table.http.docs.info);
  const validators = [...new Set(allRoutes(table).flatMap(validatorsOf))];
  if (validators.length === 0) return;

  // An output of its own, so that handlers are not loaded and response schemas are not shipped.
  const apart = { ...layout, output: `${layout.output}/${PROBES}` };
  const probes = new Output(table, apart, config, templates);
  const modules = new Map<Validator, string>();
  for (const [index, validator] of validators.entries()) {
    const file = probes.file(String(index));
    file.declare("validator");
    file.add(`export const validator = ${carry(validator.code, "inline", file, probes)};`);
    modules.set(validator, `${file.path}.ts`);
  }
  emitCarriedCode(probes);
  const files = [...sources, ...probes.print(), ...copyLibrary(probes).files];
  loadedSchemas.set(document, await load({ modules, files, stubs: [...output.stubs] }));
}

function validatorsOf({ http: { validation = {}, openapi } }: Route): Validator[] {
  if (openapi === false) return [];
  const within = (value: Described | undefined): Validator[] => {
    if (value instanceof Validator) return [value];
    return typeof value === "object" && value !== null ? Object.values(value).flatMap(within) : [];
  };
  return [
    ...Object.values(validation),
    openapi?.responses,
    openapi?.requestBody,
    openapi?.parameters,
  ].flatMap(within);
}
