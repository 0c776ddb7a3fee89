import type { ModelApi, Need, Verb, WritePlan } from "@create-routes/core";
import { OPERATIONS, planWrites } from "@create-routes/core";
import { delegate, modelFile, modelTable } from "../models/symbols.js";
import { literal, member, objectLiteral } from "../print/escape.js";
import { call } from "../print/expressions.js";
import type { Output } from "../print/output.js";
import type { SourceFile } from "../print/source-file.js";
import { RuleFunctions } from "./rules.js";
import { readsCaller, setValues } from "./set-values.js";
import type { StepSite } from "./steps.js";
import { printBlock, printCallback, printStatements } from "./steps.js";
import { serviceType } from "./symbols.js";

/** The names that the templates in `service/` and `write/` declare. */
const LOCALS =
  `begin count fill context args call step db select orderBy skip take isolation old row
  rows keys written batch latest createRow updateRow deleteRow`.split(/\s+/);

const VERBS: Verb[] = ["create", "update", "delete"];

/** `<model>.service.ts`: a function for each operation, with its Prisma calls. */
export function emitService(api: ModelApi, output: Output): void {
  const file = output.file(modelFile(api, "service"));
  file.declare(...OPERATIONS, ...LOCALS);
  const type = (kind: "Types" | "Service"): string => file.useType(serviceType(api, kind, output));
  const lib = (module: string, name: string): string => file.use(output.lib(module, name));
  const prisma = file.use(output.prisma);
  const table = file.use(modelTable(api, output));
  file.add(
    `// Works a rule into a call's arguments: a route's own, or for code the one named below.\n` +
      `const begin = ${lib("service/call", "callsTo")}<${type("Types")}>(${table}, () => ${prisma});`,
  );
  if (api.hooks.size > 0)
    file.add(`${lib("write/share-transactions", "shareTransactions")}(${prisma});`);

  const rules = new RuleFunctions(api, file, output);
  const begin = (operation: string, rule: string | undefined, fill?: string): string =>
    call("begin", literal(operation), "context", "args", rule ?? (fill && "undefined"), fill);
  const reads = output.render("service/reads", {
    Service: type("Service"),
    result: lib("service/result", "result"),
    db: delegate("db", api),
    findMany: api.service.findMany && begin("findMany", rules.of("findMany")),
    count: begin("count", rules.of("findMany")),
    findOne: api.service.findOne && begin("findOne", rules.of("findOne")),
  });

  const writes = VERBS.filter((verb) => api.service[`${verb}One`]).flatMap((verb) => {
    const { one, many } = planWrites(api, verb, output.table);
    const [forOne, forMany] = [rules.of(`${verb}One`), rules.of(`${verb}Many`)];
    const fill = verb === "create" ? emitFill(api, file, output) : undefined;
    const site: StepSite = {
      api,
      verb,
      file,
      output,
      rowFunction: `${verb}Row`,
      rejudge: () =>
        `async (user, tx) => ${forMany}(await ${file.use(output.generated("auth/caller", "loadCaller"))}(user, tx))`,
    };
    const view = (plan: WritePlan, operation: string, rule: string | undefined): object => ({
      operation,
      Service: type("Service"),
      begin: begin(operation, rule, fill),
      ahead: printStatements(plan.ahead, site),
      ...isolationCode(plan, file, output),
    });
    const isShared = many.steps.some(({ kind }) => kind === "each-row");
    const hasKeys = many.steps.some(({ kind }) => kind === "load-keys");
    const deleted = hasKeys ? "{ rows, count: keys.length }" : "{ rows, count }";
    return [
      output.render("service/write", {
        ...view(one, `${verb}One`, forOne),
        run: lib("write/run", "write"),
        steps: isShared ? site.rowFunction : printCallback(one.steps, "row", site),
        shared: isShared && {
          name: site.rowFunction,
          Step: `${file.useType(output.lib("service/call", "Call"))}<${type("Types")}, "${verb}One">`,
          body: printBlock(one.steps, "row", site),
        },
      }),
      output.render("service/write", {
        ...view(many, `${verb}Many`, forMany),
        run: lib("write/run", verb === "delete" ? "removeMany" : "writeMany"),
        steps: printCallback(many.steps, verb === "delete" ? deleted : "written", site),
      }),
    ];
  });
  file.add(reads, ...writes);
}

/** The function that gives the model's `set` to a create from code. */
function emitFill({ set }: ModelApi, file: SourceFile, output: Output): string | undefined {
  if (set.length === 0) return undefined;
  let readsRow = false;
  const given = (field: string): string => {
    readsRow = true;
    return member("row", field);
  };
  const values = setValues(
    set,
    { user: "user", params: "", withoutUser: "undefined", given },
    file,
    output,
  );
  const parameters = [
    readsCaller(set) &&
      `user: ${file.useType(output.generated("auth/caller", "Caller"))} | undefined`,
    readsRow && `row: ${file.useType(output.lib("model", "Row"))}`,
  ];
  file.add(
    `const fill = (${parameters.filter(Boolean).join(", ")}) => (${objectLiteral(values)});`,
  );
  return "fill";
}

/** The isolation as an argument, and the statements that choose it if that depends on the call. */
function isolationCode(
  { transactions }: WritePlan,
  file: SourceFile,
  output: Output,
): { isolation: string; choice?: string } {
  const lib = (module: string, name: string): string =>
    file.use(output.lib(`write/${module}`, name));
  const test = (need: Need): string => {
    if (need === "links") return `${lib("links", "sendsRuledLink")}(call)`;
    return need === "parent" || need === "ways" ? `call.access.${need}` : `call.${need}`;
  };
  const tiers = transactions.map(({ needs, isolation }) => ({
    condition: needs.map(test).join(" || "),
    name: lib(isolation.endsWith("WithoutWaits") ? "without-lock-waits" : "isolation", isolation),
  }));
  const otherwise = tiers.at(-1)?.condition === "" ? tiers.pop()?.name : undefined;
  const [weakest, ...stronger] = tiers.reverse();
  const standard = otherwise ?? lib("run", "alone");
  if (!weakest) return { isolation: standard };
  const choice = [
    `${stronger.length > 0 ? "let" : "const"} isolation = ${weakest.condition} ? ${weakest.name} : ${standard};`,
    ...stronger.map(({ condition, name }) => `if (${condition}) isolation = ${name};`),
  ];
  return { isolation: "isolation", choice: choice.join("\n") };
}
