import type { BoundParam, EndpointParam } from "@create-routes/core";
import { camelCase, pascalCase, upperFirst } from "@create-routes/core";
import { carryValue } from "../../carry/index.js";
import type { Property } from "../../print/escape.js";
import { docComment, literal, membersOf, objectLiteral, propertyKey } from "../../print/escape.js";
import type { Output } from "../../print/output.js";
import type { Export, SourceFile } from "../../print/source-file.js";
import { pagingOf, typeCode } from "./param-types.js";
import { carryFunction } from "./typed-code.js";
import type { Unit } from "./units.js";
import { baseFile, readerOf } from "./units.js";
import { formatSignature } from "./value-types.js";

const DEFAULTS_FILE = "endpoints/defaults";

/** What a parameter is wherever it is used. */
function definitionCode(param: EndpointParam, file: SourceFile, output: Output): Property[] {
  const { key, definition } = param;
  const { aliases, default: fallback, format } = definition;
  const name = camelCase(key);
  const paging = pagingOf(definition, output.table.settings.query);
  return [
    ["aliases", aliases.length > 0 ? literal(aliases) : undefined],
    ["type", typeCode(definition, `${name}Type`, file, output)],
    [
      "default",
      fallback
        ? carryValue(fallback, `${name}Default`, file, output)
        : paging && literal(paging.default),
    ],
    [
      "format",
      format &&
        carryFunction(format, `format${pascalCase(key)}`, formatSignature(param), file, output),
    ],
  ];
}

/** `endpoints/defaults.ts`: each entry of `__DEFAULTS` that is used, once for each version. */
export class DefaultsFile {
  /** The plain version of each, by its key. */
  readonly plain = new Map<string, Export>();
  readonly #written = new Map<object, Map<string, Export>>();
  readonly #names = new Set<string>();

  constructor(readonly output: Output) {}

  exportOf(
    param: EndpointParam,
    { origin, versions }: NonNullable<EndpointParam["shared"]>,
  ): Export {
    const { output } = this;
    const known = this.#written.get(origin) ?? new Map<string, Export>();
    const written = known.get(versions.join("\n"));
    if (written) return written;
    const file = output.file(DEFAULTS_FILE);
    const stem = camelCase([param.key, ...versions, param.isHeader ? "header" : "param"].join(" "));
    const name = file.newLocal(stem, this.#names);
    this.#names.add(name);

    const { title, description } = param.definition;
    const about = [title, description].filter(Boolean).join(": ");
    const type = file.useType(output.lib("endpoints/params", "Param"));
    const code = objectLiteral(definitionCode(param, file, output));
    file.add(
      `${about && `${docComment(about)}\n`}export const ${name} = ${code} satisfies ${type};`,
    );
    const target = output.generated(DEFAULTS_FILE, name);
    this.#written.set(origin, known.set(versions.join("\n"), target));
    if (versions.length === 0 && !this.plain.has(param.key)) this.plain.set(param.key, target);
    return target;
  }
}

function paramCode(param: BoundParam, defaults: DefaultsFile, file: SourceFile): string {
  const { definition, shared, isInEveryPath } = param;
  const place: Property[] = [
    ["in", param.in === "query" ? undefined : literal(param.in)],
    ["required", definition.required || isInEveryPath ? "true" : undefined],
  ];
  if (!shared) return objectLiteral([...place, ...definitionCode(param, file, defaults.output)]);
  const name = file.use(defaults.exportOf(param, shared));
  return membersOf(place).length === 0 ? name : objectLiteral([`...${name}`, ...place]);
}

/** `<base>.validation.ts`: a table of parameters for each function of the controller. */
export function emitValidation(base: string, all: readonly Unit[], defaults: DefaultsFile): void {
  const { output } = defaults;
  const units = all.filter(({ handler }) => handler.params.length > 0);
  if (units.length === 0) return;
  const file = output.file(baseFile(base, "validation"));
  const names = units.map((unit) => readerOf(unit, output).name);
  file.declare(...names, ...names.map(upperFirst));
  const read = file.use(output.lib("endpoints/params", "paramReader"));
  for (const unit of units) {
    const { name } = readerOf(unit, output);
    const rows = unit.handler.params.map(
      (param) => `${propertyKey(param.key)}: ${paramCode(param, defaults, file)},`,
    );
    file.add(
      `export const ${name} = ${read}({\n${rows.join("\n")}\n});\n` +
        `export type ${upperFirst(name)} = ReturnType<typeof ${name}>;`,
    );
  }
}
