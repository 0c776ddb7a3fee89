import type { HookName, ModelApi, Verb, WriteStep } from "@create-routes/core";
import { valueFields } from "@create-routes/core";
import { selectLiteral } from "../models/inherited-names.js";
import { delegate, prismaType } from "../models/symbols.js";
import { literal, member, objectLiteral } from "../print/escape.js";
import { hoist } from "../print/expressions.js";
import type { Output } from "../print/output.js";
import { libHelper } from "../print/output.js";
import type { SourceFile } from "../print/source-file.js";
import { hooksNamespace } from "./symbols.js";

/** Where a write's steps are printed. */
export interface StepSite {
  api: ModelApi;
  verb: Verb;
  file: SourceFile;
  output: Output;
  /** The function that writes one row, and the one that judges a reloaded caller. */
  rowFunction: string;
  rejudge: () => string;
}

const HOOK_ARGUMENTS: Record<HookName, string> = {
  creating: "{ data: step.data }",
  created: "{ row }",
  updating: "{ old, data: step.data }",
  updated: "{ old, row }",
  deleting: "{ old }",
  deleted: "{ old }",
};

/** The steps whose templates are one expression when they stand alone. */
function isExpression(step: WriteStep): boolean {
  if (step.kind === "insert-many") return step.keysFrom === "returning";
  return ["insert", "update", "delete", "update-many", "each-row"].includes(step.kind);
}

/** Steps that only have effects, as statements. */
export function printStatements(steps: readonly WriteStep[], site: StepSite): string[] {
  return steps.map((step) => site.output.render(`write/${step.kind}`, viewOf(step, site)));
}

/** The steps as a function of `step`. `result` is what it returns unless the last step does. */
export function printCallback(steps: readonly WriteStep[], result: string, site: StepSite): string {
  const [only] = steps;
  if (!only || steps.length > 1 || !isExpression(only)) {
    return `async (step) => ${printBlock(steps, result, site)}`;
  }
  const view = { ...viewOf(only, site), isLast: true, give: () => "", end: "" };
  return `(step) => ${site.output.render(`write/${only.kind}`, view)}`;
}

export function printBlock(steps: readonly WriteStep[], result: string, site: StepSite): string {
  let hasReturned = steps.at(-1)?.kind === "reload";
  const lines = steps.map((step, index) => {
    const isLast = index === steps.length - 1;
    const give = (name: string): string => {
      hasReturned ||= isLast;
      return isLast ? "return" : `const ${name} = await`;
    };
    return site.output.render(`write/${step.kind}`, {
      ...viewOf(step, site),
      isLast,
      give,
      end: ";",
    });
  });
  return `{\n${[...lines, ...(hasReturned ? [] : [`return ${result};`])].join("\n")}\n}`;
}

/** What every template in `write/` can use, beside the properties of its own step. */
function viewOf(step: WriteStep, site: StepSite): object {
  const { api, file, output } = site;
  const { model } = api;
  const key = model.key?.fields.map(({ name }) => name) ?? [];
  return {
    ...step,
    verb: site.verb,
    rowFunction: site.rowFunction,
    rejudge: site.rejudge,
    lib: libHelper(file, output),
    literal: (value: unknown) => literal(value),
    is: (a: unknown, b: unknown) => a === b,
    db: delegate("step.db", api),
    fieldName: "field" in step && literal(step.field.name),
    keySelect: selectLiteral(
      model,
      key.map((name) => [name, "true"]),
    ),
    keyOrder: `[${key.map((name) => objectLiteral([[name, '"asc"']])).join(", ")}]`,
    uniqueOf(row: string): string {
      const values = objectLiteral(key.map((name) => [name, member(row, name)]));
      return model.key && key.length > 1 ? objectLiteral([[model.key.name, values]]) : values;
    },
    everyField(): string {
      const select = selectLiteral(
        model,
        valueFields(model).map(({ name }) => [name, "true"]),
      );
      return hoist(
        file,
        "everyField",
        `${select} satisfies ${prismaType(api, "Select", file, output)}`,
      );
    },
    hooks: () => file.use(hooksNamespace(api, output)),
    hookArguments: (name: HookName) => HOOK_ARGUMENTS[name],
  };
}
