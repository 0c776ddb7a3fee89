import type { Model } from "../../schema/data-model.js";
import type { Comparison, Quantifier, Rule } from "../../table/rule.js";
import { allOf, isAlways, isNever, partsOf } from "../../table/rule.js";
import { isRowField } from "../build.js";
import { dependsOnRow } from "../inspect.js";
import type { Filter } from "./filters.js";
import {
  along,
  listFilters,
  noRows,
  nullFilter,
  objectCode,
  referenceFilters,
  valueFilter,
} from "./filters.js";
import { onlyLink } from "./link.js";
import { present, testCode, testsOf } from "./test-code.js";
import type { Variables } from "./values.js";

/** A rule as things that must all hold. */
interface Parts {
  /** Boolean expressions. They also guard the values in the rest. */
  tests: string[];
  filters: Filter[];
  /** Expressions that give true, false or a `where` at run time. */
  conditions: string[];
}

/** What the code around an expression has settled. */
interface Surroundings {
  /** Comparisons with one of the caller's rows that become `in`, with the list for each. */
  lists: ReadonlyMap<Rule, string>;
  /** Tests that are true here, as TypeScript also knows. */
  passed: readonly string[];
}

function parts(some: Partial<Parts>): Parts {
  return { tests: [], filters: [], conditions: [], ...some };
}

/** Writes the `where` of one model, which is `depth` relations away from the route's own. */
export class WhereWriter {
  constructor(
    readonly model: Model,
    readonly variables: Variables,
    readonly depth = 0,
    readonly around: Surroundings = { lists: new Map(), passed: [] },
  ) {}

  #within(change: Partial<Surroundings>): WhereWriter {
    return new WhereWriter(this.model, this.variables, this.depth, { ...this.around, ...change });
  }

  #unlessPassed(tests: readonly (string | undefined)[]): string[] {
    return present(tests).filter((test) => !this.around.passed.includes(test));
  }

  /** An expression that always gives a `where`. */
  where(rule: Rule): string {
    return isNever(rule) ? noRows(this.model) : this.#where(this.#parts(rule));
  }

  #where(all: Parts): string {
    const { tests, filters, conditions } = all;
    if (conditions.length > 0) {
      const toWhere = this.variables.dialect.helper("toWhere");
      return `${toWhere}(${this.#condition(all)}, ${noRows(this.model)})`;
    }
    if (tests.length === 0) return objectCode(filters);
    return `${tests.join(" && ")} ? ${objectCode(filters)} : ${noRows(this.model)}`;
  }

  #condition({ tests, filters, conditions }: Parts): string {
    const rest = [...(filters.length > 0 ? [objectCode(filters)] : []), ...conditions];
    const joined = rest.length > 1 ? [this.#call("allOf", `[${rest.join(", ")}]`)] : rest;
    return [...tests, ...joined].join(" && ") || "true";
  }

  #call(helper: string, args: string): string {
    const { dialect } = this.variables;
    return `${dialect.helper(helper)}<${dialect.whereType(this.model)}>(${args})`;
  }

  #parts(rule: Rule): Parts {
    if (isAlways(rule)) return parts({});
    if (!dependsOnRow(rule)) return parts({ tests: testsOf(rule, this.variables) });
    switch (rule.kind) {
      case "and": {
        const tests = rule.rules.flatMap((it) =>
          dependsOnRow(it) ? [] : testsOf(it, this.variables),
        );
        const inner = this.#within({ passed: [...this.around.passed, ...tests] });
        const each = rule.rules.filter(dependsOnRow).map((part) => inner.#parts(part));
        return {
          tests: this.#unlessPassed([...tests, ...each.flatMap((it) => it.tests)]),
          filters: each.flatMap((it) => it.filters),
          conditions: each.flatMap((it) => it.conditions),
        };
      }
      case "or": {
        const each = rule.rules.map((part) => this.#parts(part));
        const list = `[${each.map((it) => this.#condition(it)).join(", ")}]`;
        return each.every((it) => it.tests.length + it.conditions.length === 0)
          ? parts({ filters: [{ key: "OR", code: list }] })
          : parts({ conditions: [this.#call("anyOf", list)] });
      }
      case "some":
      case "every":
        return rule.side === "row" ? this.#overRelation(rule) : this.#overCaller(rule);
      case "compare":
        return this.#comparison(rule);
      default: {
        if (rule.kind !== "null" || !isRowField(rule.operand)) {
          throw new Error(`"${rule.kind}" must be folded away before a rule is compiled.`);
        }
        return parts({ filters: along(rule.operand.via.slice(this.depth), nullFilter(rule)) });
      }
    }
  }

  #comparison(rule: Comparison): Parts {
    const { left, operator, right } = rule;
    const { dialect } = this.variables;
    const [own, other] = isRowField(left) ? [left, right] : [right, left];
    if (!isRowField(own)) throw new Error("A comparison about the row has no field of the row.");
    const via = own.via.slice(this.depth);
    if (isRowField(other)) {
      const model = via.at(-1)?.target ?? this.model;
      const filters = referenceFilters({ ...rule, left: own, right: other }, model, dialect);
      return parts({ filters: along(via, filters) });
    }
    const list = this.around.lists.get(rule);
    if (list)
      return parts({
        filters: along(via, [valueFilter(own.field, operator === "=" ? "in" : "notIn", list)]),
      });
    const { guard, guarded } = this.variables.value(other);
    const filters = own.field.isList
      ? listFilters(own.field, operator, guarded, dialect)
      : [valueFilter(own.field, operator, guarded)];
    return parts({ tests: this.#unlessPassed([guard]), filters: along(via, filters) });
  }

  #overRelation({ kind, via, rule }: Quantifier): Parts {
    const relation = via.at(-1);
    if (!relation) throw new Error("A quantifier has no relation.");
    const inner = new WhereWriter(relation.target, this.variables, via.length, this.around);
    const filter = (code: string): Filter[] =>
      along(via.slice(this.depth, -1), [{ key: relation.name, code }]);
    if (kind === "every") {
      return parts({
        filters: filter(isNever(rule) ? "{ none: {} }" : `{ every: ${inner.where(rule)} }`),
      });
    }
    const { tests, ...rest } = inner.#parts(rule);
    return parts({ tests, filters: filter(`{ some: ${inner.#where(parts(rest))} }`) });
  }

  #overCaller(rule: Quantifier): Parts {
    const { guard, guarded } = this.variables.rows(rule);
    const asList = this.#asList(rule, guarded);
    if (asList) return { ...asList, tests: present([guard, ...asList.tests]) };
    // TypeScript forgets in a callback what was tested outside it.
    const inner = this.#within({ passed: [] });
    const each = this.variables.callback(rule, rule.rule, this.#condition(inner.#parts(rule.rule)));
    const condition = this.#call(
      rule.kind === "some" ? "anyOf" : "allOf",
      `${guarded}.map(${each})`,
    );
    return parts({ tests: present([guard]), conditions: [condition] });
  }

  /** One `in` in place of an `OR` for each of the caller's rows, which a database may refuse. */
  #asList(quantifier: Quantifier, rows: string): Parts | undefined {
    const { variables } = this;
    const all = quantifier.kind === "some" ? partsOf("and", quantifier.rule) : [quantifier.rule];
    const [aboutRow, aboutCaller] = [
      allOf(all.filter(dependsOnRow)),
      allOf(all.filter((it) => !dependsOnRow(it))),
    ];
    const link = onlyLink(aboutRow, quantifier);
    if (!link) return undefined;
    const value = variables.value(link.right);
    const row = variables.row(quantifier);
    // A missing value matches nothing. For `every` it would have to deny, which `notIn` cannot.
    if (value.guard && quantifier.kind === "every") return undefined;
    const kept = isAlways(aboutCaller)
      ? rows
      : `${rows}.filter(${variables.callback(quantifier, aboutCaller, testCode(aboutCaller, variables))})`;
    const list = value.guard
      ? `${kept}.flatMap((${row}) => ${value.code} ?? [])`
      : `${kept}.map((${row}) => ${value.code})`;
    const lists = new Map([...this.around.lists, [link, list]]);
    return this.#within({ lists }).#parts(aboutRow);
  }
}
