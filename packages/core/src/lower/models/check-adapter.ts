import type { ValueField } from "../../schema/data-model.js";
import { valueFields } from "../../schema/data-model.js";
import type { Context } from "../../table/context.js";
import type { ModelApi } from "../../table/model-api.js";

/** What Prisma's own adapter for PostgreSQL does to the field, if it cannot read it. */
function faultOf({ nativeType, isList }: ValueField): string | undefined {
  const type = nativeType?.name;
  if (isList && (type === "Citext" || type === "Timetz")) return "fails to read";
  if (type === "Money") return "fails to read a negative or large amount in";
  return type === "Timetz" ? "drops the zone of" : undefined;
}

/** Warns of served fields that are misread, where the `db` module visibly uses that adapter bare. */
export function checkAdapter(api: ModelApi, { host, layout, findings }: Context): void {
  if (api.isDisabled) return;
  for (const field of valueFields(api.model)) {
    const fault = faultOf(field);
    if (!fault || api.hidden.has(field.name)) continue;
    const source = host.readFile(`${layout.db}.ts`) ?? "";
    if (!/\bnew PrismaPg\(/.test(source) || source.includes("withPostgresqlValues(")) return;
    findings.warn("schema", field.span, `PrismaPg ${fault} ${api.model.name}.${field.name}.`, {
      hint: "Wrap the adapter in withPostgresqlValues(…), from lib/database/postgresql-values in the output folder.",
    });
  }
}
