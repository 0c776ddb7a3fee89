import { existsSync } from "node:fs";
import type { Described, Route } from "@create-routes/core";
import { allRoutes, parseObject, relativePath, Validator } from "@create-routes/core";
import { diskHost } from "../disk/disk-host.js";
import { carry, emitCarriedCode } from "../../../emit/src/carry/index.js";
import { copyLibrary } from "../../../emit/src/print/library.js";
import type { ApiDocument } from "../../../emit/src/openapi/document.js";
import { Output } from "../../../emit/src/print/output.js";
import { UserError } from "../user-error.js";
import type { Schemas } from "./protocol.js";
import type { Failure } from "./run-child.js";
import { runChild } from "./run-child.js";
import { loadedSchemas } from "../../../emit/src/openapi/validator-schemas.js";

const PROBES = "validators-being-loaded";

/**
 * Loads the user's validators, so that `describeOptions` can tell of them. `sources` is the new
 * text of the generated modules by absolute path, not yet on disk.
 */
export async function loadValidators(
  document: ApiDocument,
  sources: ReadonlyMap<string, string>,
  output: Output,
): Promise<void> {
  const { table, layout, config } = output;
  Object.assign(document.info, table.http.docs.info);
  const validators = [...new Set(allRoutes(table).flatMap(validatorsOf))];
  if (validators.length === 0) return;

  // An output of its own, so that handlers are not loaded and response schemas are not shipped.
  const probes = new Output(table, { ...layout, output: `${layout.output}/${PROBES}` }, config);
  const modules = validators.map(({ code }, index) => {
    const file = probes.file(String(index));
    file.declare("validator");
    file.add(`export const validator = ${carry(code, "inline", file, probes)};`);
    return file;
  });
  emitCarriedCode(probes);
  const own = [
    ...probes.texts,
    ...modules.map((file): [string, string] => [`${file.path}.ts`, file.print()]),
  ];
  const newStubs = [...output.stubs].filter(([path]) => !existsSync(path));
  const { schemas, failure } = await runChild(layout.root, {
    files: [...sources, ...newStubs, ...own, ...copyLibrary(own, probes.layout).files],
    modules: modules.map((file) => `${file.path}.ts`),
    isEsm: parseObject(diskHost.readFile(`${layout.root}/package.json`) ?? "")?.type === "module",
  });

  const loaded = new Map<Validator, Schemas>();
  for (const [index, validator] of validators.entries()) {
    const found = schemas[index];
    if (!found) throw loadError(validator, failure, output);
    if (found.isClass && !validator.mayBeClass) {
      throw new UserError(
        `${placeOf(validator, output)}: this validator is a class, which only shows when the code runs.`,
        "Declare it with the class keyword, as in: class UpdatePost extends makeClass() {}",
      );
    }
    loaded.set(validator, found);
  }
  loadedSchemas.set(document, loaded);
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

function placeOf({ code: { file }, span }: Validator, { layout }: Output): string {
  const { line } = file.getLineAndCharacterOfPosition(span.start);
  return `${relativePath(layout.root, file.fileName)}:${line + 1}`;
}

function loadError(validator: Validator, failure: Failure | undefined, output: Output): UserError {
  const { root } = output.layout;
  const { message = "", stack = "" } = failure ?? {};
  const module = relativePath(root, validator.declaredIn);
  const frames = [
    ...decodeURI(stack.replace(/%(?![\da-f]{2})/gi, "%25"))
      .replaceAll("\\", "/")
      .matchAll(/^\s+at .*?(\/[^()]+?):(\d+):\d+\)?$/gm),
  ];
  const frame = frames.find(
    ([, path = ""]) => path.includes(root) && !/node_modules|validators-being/.test(path),
  );
  const origin = frame ? ` (at ${frame[1]?.split(`${root}/`).at(-1)}:${frame[2]})` : "";
  return new UserError(
    `${placeOf(validator, output)}: the validator from ${module} could not be loaded. ${message}${origin}`,
    hintFor(`${message}\n${stack}`),
  );
}

function hintFor(text: string): string {
  if (/Reflect\.getMetadata/.test(text))
    return 'Add import "reflect-metadata" at the top of that module.';
  if (/__decorateElement|[dD]ecorators are not valid/.test(text)) {
    return 'class-validator needs "experimentalDecorators": true in tsconfig.json.';
  }
  if (/Cannot find (module|package)/.test(text)) {
    return "Install the app's packages, and generate the Prisma client if that module uses it.";
  }
  return "routes gen loads validators to describe them in OpenAPI. Keep them in a module that starts nothing, or set openapi: false on the route.";
}
