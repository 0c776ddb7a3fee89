import { invalid } from "../http-error.js";
import { toWire } from "../wire.js";
import type { Guard } from "./guards.js";
import { noCaller } from "./guards.js";

type Row = Record<string, unknown>;

const REFERENCE = /^(\\*)@req_user\.([\p{ID_Continue}.]+)$/u;

function isRow(value: unknown): value is Row {
  return (
    typeof value === "object" &&
    value !== null &&
    !ArrayBuffer.isView(value) &&
    !Array.isArray(value)
  );
}

/**
 * Replaces each top-level body value that is exactly `@req_user.<field>`. `fields` are those that
 * may be named, and `key` is what `_id` stands for.
 */
export function callerValues(fields: readonly string[], key?: string): Guard {
  return (req, res, next) => {
    const { body, user } = req as { body?: unknown; user?: Row };

    function fill(row: unknown, prefix: string): void {
      if (!isRow(row)) return;
      for (const [name, value] of Object.entries(row)) {
        const match = typeof value === "string" && REFERENCE.exec(value);
        if (!match) continue;
        const [text, backslashes, named = ""] = match;
        row[name] = backslashes ? text.slice(1) : valueOf(named, prefix + name);
      }
    }

    function valueOf(named: string, path: string): unknown {
      if (!user) throw noCaller(res);
      const field = named === "_id" ? (key ?? named) : named;
      if (!fields.includes(field)) throw invalid(path, `The caller has no field "${named}".`);
      // As a client would have sent it, since validation comes next.
      return JSON.parse(JSON.stringify(toWire(user[field])));
    }

    if (Array.isArray(body)) body.forEach((row, index) => fill(row, `${index}.`));
    else fill(body, "");
    next();
  };
}
