import { forbidden, HttpError } from "../http-error.js";
import { keyText, rename, selectOnly } from "../keys.js";
import type { Model, Row } from "../model.js";
import { loadApart } from "../read/apart.js";
import type { Call } from "./call.js";
import { finishChoice } from "./code-select.js";
import { namedUnique, narrow } from "./unique.js";

/** What a service returns for what Prisma has found. No row is a refusal. */
export async function result<Result>(call: Call, found: object | null): Promise<Result> {
  if (!found) throw call.access.refusal?.() ?? (await forbiddenOrMissing(call));
  if (call.apart) await loadApart(call.model, [found].flat() as Row[], call.apart);
  if (call.choice) await finishChoice([found].flat() as Row[], call.choice);
  return found as Result;
}

/** 403 for a row that the caller may know of, and else 404. */
async function forbiddenOrMissing({ model, access, rule, asked }: Call): Promise<HttpError> {
  if (rule && access.visible) {
    const where = narrow(asked, access.visible);
    const seen = await model.findMany({ where, select: selectOnly(model.key) });
    if (seen.length > 0) return forbidden();
  }
  const key = access.key ?? namedUnique(model, asked) ?? model.key;
  return missing(model, rename(asked, key, key));
}

function missing(model: Model, key: Row): HttpError {
  const named = Object.entries(key).map(([field, value]) => `${field} '${keyText(value)}'`);
  const code = model.name.replace(/(?:^|_+)(.)/g, (_, letter: string) => letter.toUpperCase());
  return new HttpError(
    404,
    `${code}NotFound`,
    `${model.name} with ${named.join(" and ")} not found.`,
  );
}
