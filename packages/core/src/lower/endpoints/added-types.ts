import { Expect } from "../../config/expect.js";
import type { Assignment } from "../../config/read-config.js";
import { Findings } from "../../source/findings.js";
import { groupBy } from "../../source/group-by.js";
import type { ParamType } from "../../table/endpoint.js";
import { BUILTIN_TYPES, readType } from "./param-type.js";

export interface AddedType {
  name: string;
  isUnderL: boolean;
  type: ParamType;
}

/** The types that the config assigns to `PT` or `PT.L`, once and under a name of its own. */
export function addedTypes({ assignments }: { assignments: Assignment[] }): AddedType[] {
  // A type's mistakes are reported where a parameter uses it.
  const expect = new Expect(new Findings());
  return [...groupBy(assignments, ({ path }) => path.join("."))].flatMap(([path, list]) => {
    const [, key = "", under, name = "L"] = /^PT\.((L\.)?([^.]+))$/.exec(path) ?? [];
    const [first] = list;
    if (!first || list.length > 1 || name === "L" || BUILTIN_TYPES.includes(key)) return [];
    const type = readType(first.value, expect);
    return type ? [{ name, isUnderL: under !== undefined, type }] : [];
  });
}
