import type { Model, Relation, Row } from "../model.js";
import { own } from "../model.js";
import { isPlainObject } from "./unique.js";

const LINK_VERBS = ["connect", "disconnect", "set"];

/** One row's `data` from code, with plain foreign keys and no way around another model's service. */
export function checkedData(model: Model, data: Row, isSystem: boolean): Row {
  const bypass = bypassIn(model, data, isSystem);
  if (bypass) {
    const { path, target, skipped } = bypass;
    throw new TypeError(
      `${model.name}.${path} is a nested write, which would skip the ${skipped} of ${target}. ` +
        `Set the foreign key, or call the ${target} service with the same tx.`,
    );
  }
  const row = { ...data };
  for (const field of Object.values(model.relations ?? {}).flatMap(({ from = [] }) => from)) {
    const value = own(row, field);
    if (!isPlainObject(value)) continue;
    if ("set" in value) row[field] = value.set;
    else if (!isSystem)
      throw new TypeError(`${model.name}.${field} is a foreign key. Give it a value.`);
  }
  return row;
}

/** A nested write that the service of `target` would have had a say in. */
interface Bypass {
  path: string;
  target: string;
  skipped: "rules" | "hooks" | "password hashing";
}

function bypassIn(model: Model, row: Row, isSystem: boolean): Bypass | undefined {
  for (const [name, verbs] of Object.entries(row)) {
    const relation = own(model.relations, name);
    if (!relation || verbs === undefined || onlyLinks(relation, verbs, isSystem)) continue;
    const target = relation.model();
    const here = { path: name, target: target.name };
    if (!isSystem) return { ...here, skipped: "rules" };
    if (target.hasHooks) return { ...here, skipped: "hooks" };
    for (const inner of nestedRows(verbs)) {
      if (target.password && own(inner, target.password))
        return { ...here, skipped: "password hashing" };
      const deeper = bypassIn(target, inner, isSystem);
      if (deeper) return { ...deeper, path: `${name}.${deeper.path}` };
    }
  }
  return undefined;
}

/** The data of the related rows in a nested write. */
function nestedRows(verbs: unknown): Row[] {
  const under = (values: unknown[], ...names: string[]): Row[] =>
    values
      .filter(isPlainObject)
      .flatMap((value) => names.flatMap((name) => value[name]))
      .filter(isPlainObject);
  return [
    ...under([verbs], "create"),
    ...under([verbs], "update").flatMap((it) => (isPlainObject(it.data) ? [it, it.data] : [it])),
    ...under(under([verbs], "createMany", "updateMany"), "data"),
    ...under(under([verbs], "upsert", "connectOrCreate"), "create", "update"),
  ];
}

/** Whether a nested write leaves the related rows as they are, in a way that is checked. */
function onlyLinks({ opposite, from }: Relation, verbs: unknown, isSystem: boolean): boolean {
  const isHeldHere = opposite !== undefined || (isSystem && from !== undefined);
  return isHeldHere && Object.keys(verbs ?? {}).every((verb) => LINK_VERBS.includes(verb));
}
