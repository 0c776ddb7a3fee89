import { existsSync } from "node:fs";
import type { Validator } from "@create-routes/core";
import { parseObject, relativePath } from "@create-routes/core";
import type { Schemas, ValidatorJob } from "@create-routes/emit";
import { diskHost } from "../disk/disk-host.js";
import { UserError } from "../user-error.js";
import type { Failure } from "./run-child.js";
import { runChild } from "./run-child.js";

/** Runs the user's validators in a child process, and gives their schemas. */
export async function runValidators(
  { modules, files, stubs }: ValidatorJob,
  root: string,
): Promise<Map<Validator, Schemas>> {
  const { schemas, failure } = await runChild(root, {
    files: [...files, ...stubs.filter(([path]) => !existsSync(path))],
    modules: [...modules.values()],
    isEsm: parseObject(diskHost.readFile(`${root}/package.json`) ?? "")?.type === "module",
  });

  const loaded = new Map<Validator, Schemas>();
  for (const [index, validator] of [...modules.keys()].entries()) {
    const found = schemas[index];
    if (!found) throw loadError(validator, failure, root);
    if (found.isClass && !validator.mayBeClass) {
      throw new UserError(
        `${placeOf(validator, root)}: this validator is a class, which only shows when the code runs.`,
        "Declare it with the class keyword, as in: class UpdatePost extends makeClass() {}",
      );
    }
    loaded.set(validator, found);
  }
  return loaded;
}

function placeOf({ code: { file }, span }: Validator, root: string): string {
  const { line } = file.getLineAndCharacterOfPosition(span.start);
  return `${relativePath(root, file.fileName)}:${line + 1}`;
}

function loadError(validator: Validator, failure: Failure | undefined, root: string): UserError {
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
    `${placeOf(validator, root)}: the validator from ${module} could not be loaded. ${message}${origin}`,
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
