import type { ModelApi, ModelOperation, Rule, ServiceRule } from "@create-routes/core";
import { ALWAYS, isAlways, isNever, pascalCase, ruleKey } from "@create-routes/core";
import { modelFile, prismaType } from "../models/symbols.js";
import { adminTest } from "../policy/admin-test.js";
import { callerFunction, whereFunction } from "../policy/index.js";
import { literal, membersOf, objectLiteral } from "../print/escape.js";
import type { Output } from "../print/output.js";
import type { SourceFile } from "../print/source-file.js";

const VERBS: Record<ModelOperation, string> = {
  findMany: "List",
  findOne: "Read",
  createOne: "Create",
  createMany: "Create",
  updateOne: "Update",
  updateMany: "Update",
  deleteOne: "Delete",
  deleteMany: "Delete",
};

interface Terms {
  /** Writing them imports what they use, so that waits until no ready-made gate will do. */
  refusals: () => string[];
  access: string[];
  usesUser: boolean;
}

/** Writes the functions that tell what a caller from code is granted, each once. */
export class RuleFunctions {
  readonly #written = new Map<string, string>();

  constructor(
    readonly api: ModelApi,
    readonly file: SourceFile,
    readonly output: Output,
  ) {}

  /** The function for an operation, or undefined if it is open to all. */
  of(operation: ModelOperation): string | undefined {
    const { api, file, output } = this;
    const rule = api.service[operation];
    if (!rule) return undefined;
    if (isNever(rule.caller)) return this.#gate(output.table.auth ? "forNobody" : "closed");
    const { refusals, access, usesUser } = this.#terms(operation, rule);
    if (access.length === 0) {
      if (isAlways(rule.caller)) return rule.needsLogin ? this.#gate("forUsers") : undefined;
      if (rule.needsLogin && this.#isForAdmins(rule)) return file.use(forAdmins(output));
    }

    const terms = { refusals: refusals(), access: objectLiteral(access), usesUser };
    const wanted = `to${VERBS[operation]}`;
    const key = JSON.stringify([wanted, terms]);
    const known = this.#written.get(key);
    if (known) return known;
    const isTaken = [...this.#written.values()].includes(file.local(wanted));
    const name = file.local(isTaken ? `${wanted}Many` : wanted);
    this.#written.set(key, name);
    file.add(
      this.output.render("service/rule", {
        ...terms,
        name,
        Caller: terms.usesUser && file.useType(output.generated("auth/caller", "Caller")),
        Access: file.useType(output.lib("service/access", "Access")),
        Where: prismaType(api, "WhereInput", file, output),
      }),
    );
    return name;
  }

  #gate(name: string): string {
    return this.file.use(this.output.lib("service/gates", name));
  }

  #isForAdmins({ caller }: ServiceRule): boolean {
    return !isNever(caller) && ruleKey(caller) === ruleKey(this.output.table.admin);
  }

  #terms(operation: ModelOperation, rule: ServiceRule): Terms {
    const { api, file, output } = this;
    const error = (name: string): string => `${file.use(output.lib("http-error", name))}()`;
    const place = {
      file: modelFile(api, "policy"),
      caller: rule.needsLogin ? "required" : "optional",
    } as const;
    const values = { user: "user", params: "{}" };
    let usesUser = rule.needsLogin;

    const where = (verb: string, part: Rule | undefined): string | undefined => {
      if (!part || isAlways(part)) return undefined;
      const name = `may${verb}${pascalCase(api.name)}`;
      const request = { ...place, name, otherwise: `${name}InCode`, model: api.model, rule: part };
      const policy = whereFunction(output, request);
      usesUser ||= policy.usesUser;
      return policy.call(file, values);
    };
    const way = ({
      rows,
      after,
    }: Pick<ServiceRule, "rows" | "after">): [string, string | undefined][] => {
      const isKept = VERBS[operation] === "Update" && ruleKey(rows) !== ruleKey(after);
      return [
        ["rows", where(VERBS[operation], rows)],
        ["after", where(isKept ? "Keep" : VERBS[operation], after)],
      ];
    };

    const refusals = rule.needsLogin ? [() => `if (!user) throw ${error("unauthorized")};`] : [];
    if (!isAlways(rule.caller)) {
      const request = { ...place, name: `mayUse${pascalCase(operation)}`, rule: rule.caller };
      const test = this.#isForAdmins(rule) ? adminTest(output) : callerFunction(output, request);
      usesUser ||= test.usesUser;
      const mayLogIn = !rule.needsLogin && test.usesUser;
      const refusal = (): string =>
        mayLogIn ? `user ? ${error("forbidden")} : ${error("unauthorized")}` : error("forbidden");
      refusals.push(() => `if (!${test.call(file, values)}) throw ${refusal()};`);
    }

    const writes = /^(create|update)/.test(operation);
    const isAdmin =
      writes && api.adminOnly.length > 0 && !this.#isForAdmins(rule) && adminTest(output);
    usesUser ||= isAdmin && isAdmin.usesUser;
    const access = membersOf([
      ...way(rule.ways ? { ...rule, after: ALWAYS } : rule),
      [
        "visible",
        operation.endsWith("One") && rule.visible
          ? (where("See", rule.visible) ?? "{}")
          : undefined,
      ],
      ["ways", rule.ways && `[${rule.ways.map((it) => objectLiteral(way(it))).join(", ")}]`],
      [
        "adminOnly",
        isAdmin ? `${isAdmin.call(file, values)} ? [] : ${literal(api.adminOnly)}` : undefined,
      ],
    ]);
    return { refusals: () => refusals.map((write) => write()), access, usesUser };
  }
}

const withAdminGate = new WeakSet<Output>();

/** The rule of every operation that the config says nothing about, written when one first needs it. */
function forAdmins(output: Output): ReturnType<Output["generated"]> {
  const path = "auth/for-admins";
  if (!withAdminGate.has(output)) {
    withAdminGate.add(output);
    const file = output.file(path);
    file.declare("forAdmins");
    const onlyFor = file.use(output.lib("service/gates", "onlyFor"));
    file.add(`export const forAdmins = ${onlyFor}(${file.use(adminTest(output).export)});`);
  }
  return output.generated(path, "forAdmins");
}
