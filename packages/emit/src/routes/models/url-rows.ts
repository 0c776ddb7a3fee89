import type { Collection, ModelApi, Parent } from "@create-routes/core";
import { allOf, camelCase, pascalCase, visibleParent } from "@create-routes/core";
import { selectLiteral } from "../../models/inherited-names.js";
import { prismaType, schemaType } from "../../models/symbols.js";
import type { Property } from "../../print/escape.js";
import { literal, member, objectLiteral } from "../../print/escape.js";
import type { Output } from "../../print/output.js";
import type { SourceFile } from "../../print/source-file.js";
import { serviceNamespace } from "../../services/index.js";
import type { ModelRoute } from "./model-route.js";
import { keyNames, RouteRules } from "./route-rules.js";
import {
  compoundCondition,
  isKeyEnough,
  needsParentRow,
  ownCondition,
  parentKeyCondition,
  rowCondition,
} from "./row-conditions.js";
import { neededSchemas } from "./validation-file.js";

/** Writes a controller's functions for the rows that its URLs name, each when it is first needed. */
export class UrlRows {
  readonly #names = new Map<string, string>();
  #parentUsesUser = false;

  constructor(
    readonly collection: Collection,
    readonly routes: readonly ModelRoute[],
    readonly file: SourceFile,
    readonly output: Output,
  ) {}

  /** The `where` of a route about one row. */
  row(rules: RouteRules): string {
    const { collection } = this;
    const { api, unique } = collection;
    const isFlat = needsParentRow(collection);
    const name = this.#condition(`${camelCase(api.name)}At`, "path", api, !isFlat, () => {
      const compound = isFlat ? undefined : compoundCondition(collection, "params");
      const under = collection.parent && `...${this.#underName()}(params)`;
      const own = compound ? [compound] : ownCondition(collection, "params");
      // Where the row's own parameter is the foreign key, both it and the parent must fit.
      const isShared = collection.params.some(({ field }) =>
        collection.parent?.relation.from.includes(field),
      );
      return isShared ? [...own, ["AND", `${this.#underName()}(params)`]] : [under, ...own];
    });
    const named = `${name}(req.params)`;
    if (!isFlat || !unique) return named;
    if (rules.route.target.operation === "findOne") return this.#asUnique(named, api);
    const key = objectLiteral([
      `...(await ${this.enterParent(rules)})`,
      ...ownCondition(collection, "req.params"),
    ]);
    return objectLiteral([
      [unique.name, key],
      ["AND", named],
    ]);
  }

  /** The condition for the rows under the parent in the URL. */
  under(): string | undefined {
    return this.collection.parent && `${this.#underName()}(req.params)`;
  }

  /** A call that checks the parent in the URL, and gives the foreign key to it. */
  enterParent(rules: RouteRules, tx?: string): string | undefined {
    const { parent } = this.collection;
    if (!parent) return undefined;
    const name = this.#once(`enter${pascalCase(parent.collection.api.name)}`, (own) =>
      this.#enter(own, parent),
    );
    rules.usesUser ||= this.#parentUsesUser;
    return `${name}(${tx ? `req, ${tx}` : "req"})`;
  }

  #enter(name: string, parent: Parent): string {
    const { file, output, routes } = this;
    const { collection, relation } = parent;
    const [first] = routes as [ModelRoute];
    const rules = new RouteRules(
      routes.find((it) => it.access.login !== "required") ?? first,
      file,
      output,
    );
    const access = objectLiteral([
      ["rows", rules.where("mayEnter", allOf([parent.row, parent.filter]), collection.api)],
      ["visible", rules.visible(visibleParent(parent, output.table.settings), collection.api)],
      ["key", keyNames(collection)],
    ]);
    this.#parentUsesUser = rules.usesUser;
    const takesTx = routes.some(({ target }) => target.operation === "createOne");
    const key = relation.from.map((field, index): Property => {
      const target = relation.to[index];
      const value = member("parent", target?.name ?? "");
      const filled = (): string => file.use(output.lib("write/filled", "filled"));
      return [
        field.name,
        target?.isOptional ? `${filled()}(${value}, ${literal(field.name)})` : value,
      ];
    });
    const where = `${this.#parentName(parent)}(req.params)`;
    return this.output.render("controller/enter-parent", {
      name,
      model: relation.target.name,
      Request: `{ ${[`params: ${this.#paramsType("parents")}`, rules.userMember].filter(Boolean).join("; ")} }`,
      takesTx,
      context: `${file.use(output.lib("service/access", "viaRoute"))}(req, ${access}${takesTx ? ", tx" : ""})`,
      service: file.use(serviceNamespace(collection.api, output)),
      where: isCompound(collection) ? this.#asUnique(where, collection.api) : where,
      select: selectLiteral(
        relation.target,
        relation.to.map((field) => [field.name, "true"]),
      ),
      key: objectLiteral(key),
    });
  }

  #underName(): string {
    const { collection, output } = this;
    const parent = collection.parent as Parent;
    const name = `under${pascalCase(parent.collection.api.name)}`;
    return this.#condition(name, "parents", undefined, false, () => {
      // Without the database's constraint, a foreign key does not prove that its row exists.
      const joins = !isKeyEnough(collection) || output.table.schema.emulatesRelations;
      const joined = joins ? `${this.#parentName(parent)}(params)` : undefined;
      return [...parentKeyCondition(collection, "params"), [parent.relation.name, joined]];
    });
  }

  #parentName({ collection }: Parent): string {
    const isSelf = collection.api === this.collection.api;
    const name = `${isSelf ? "parent" : camelCase(collection.api.name)}At`;
    return this.#condition(name, "parents", collection.api, !isCompound(collection), () =>
      rowCondition(collection, "params"),
    );
  }

  #asUnique(where: string, api: ModelApi): string {
    return `${where} as ${prismaType(api, "WhereUniqueInput", this.file, this.output)}`;
  }

  #paramsType(schema: "path" | "parents"): string {
    const needed = neededSchemas(
      this.collection,
      this.routes.map(({ target }) => target.operation),
    );
    return this.file.useType(
      schemaType(this.collection, needed.has(schema) ? schema : "path", this.output),
    );
  }

  #condition(
    wanted: string,
    schema: "path" | "parents",
    api: ModelApi | undefined,
    isUnique: boolean,
    members: () => Property[],
  ): string {
    return this.#once(wanted, (name) => {
      const suffix = isUnique ? "WhereUniqueInput" : "WhereInput";
      const type = api ? `: ${prismaType(api, suffix, this.file, this.output)}` : "";
      return `const ${name} = (params: ${this.#paramsType(schema)})${type} => (${objectLiteral(members())});`;
    });
  }

  #once(wanted: string, write: (name: string) => string): string {
    const known = this.#names.get(wanted);
    if (known) return known;
    const name = this.file.local(wanted);
    this.#names.set(wanted, name);
    this.file.add(write(name));
    return name;
  }
}

function isCompound({ unique }: Collection): boolean {
  return (unique?.fields.length ?? 0) > 1;
}
