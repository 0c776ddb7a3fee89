import { z } from "zod";

/** A row, or each row of a list, as an object that inherits no `constructor` or `valueOf`. */
export function bare<T>(body: T): T {
  const copy = (row: unknown): unknown =>
    typeof row === "object" && row !== null && !Array.isArray(row)
      ? Object.assign(Object.create(null), row)
      : row;
  return (Array.isArray(body) ? body.map(copy) : copy(body)) as T;
}

/** For a schema with a field of such a name, which would otherwise never be absent. */
export function ownFields<Schema extends z.ZodType>(schema: Schema): z.ZodType<z.output<Schema>> {
  return z.preprocess(bare, schema).transform(bare);
}
