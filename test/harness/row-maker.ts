import type { Model, ValueField } from "@create-routes/core";
import { defaultPath, relationFields, valueFields } from "@create-routes/core";
import { expect } from "vitest";
import type { Server } from "./server.js";

let counter = 1000;

/** A value of the field's type, different on each call where the type allows. */
function sample(field: ValueField): unknown {
  const n = (counter += 1);
  if (field.isList) return [];
  if (field.kind !== "scalar") return field.kind === "enum" ? field.enum.values[0]!.name : {};
  return {
    String: `text-${n}`,
    Boolean: true,
    Int: n,
    BigInt: `${n}`,
    Float: n + 0.5,
    Decimal: `${n}.25`,
    DateTime: new Date(n * 86_400_000).toISOString(),
    Json: { n },
    Bytes: Buffer.from(`${n}`).toString("base64"),
  }[field.type];
}

/** Makes rows of any model over HTTP, with the bodies that the OpenAPI document asks for. */
export class RowMaker {
  constructor(
    readonly api: Server,
    readonly document: any,
  ) {}

  /** Creates a row, and first a new parent for each relation that it needs. */
  async create(model: Model): Promise<any> {
    const required: string[] = this.#bodySchema(model).required ?? [];
    const fields = valueFields(model).filter(({ name }) => required.includes(name));
    const body = Object.fromEntries(fields.map((field) => [field.name, sample(field)]));
    for (const { target, from, to } of relationFields(model)) {
      if (!from.some((field) => fields.includes(field))) continue;
      const parent = await this.create(target);
      from.forEach((field, i) => (body[field.name] = parent[to[i]!.name]));
    }
    const created = await this.api.post(`/api/${defaultPath(model)}`, { body });
    expect(created.status, `${model.name}: ${created.text}`).toBe(201);
    return created.body.data;
  }

  /** A body that changes a plain field, else a parent. Empty for a model that is all key. */
  async change(model: Model): Promise<Record<string, unknown>> {
    const { properties = {} } = this.#bodySchema(model);
    const isFree = (field: ValueField) =>
      field.name in properties && !model.key!.fields.includes(field);
    const relations = relationFields(model).filter(({ from }) => from.length > 0);
    const plain = valueFields(model).find(
      (field) =>
        isFree(field) &&
        !/Json|Bytes|\[/.test(field.detail) &&
        !relations.some(({ from }) => from.includes(field)),
    );
    if (plain) return { [plain.name]: sample(plain) };

    const relation = relations.find(({ from }) => from.every(isFree));
    if (!relation) return {};
    const parent = await this.create(relation.target);
    return Object.fromEntries(
      relation.from.map(({ name }, i) => [name, parent[relation.to[i]!.name]]),
    );
  }

  #bodySchema(model: Model) {
    const { paths, components } = this.document;
    const operation = paths[`/api/${defaultPath(model)}`].post;
    const { schema } = operation.requestBody.content["application/json"];
    return schema.$ref ? components.schemas[schema.$ref.split("/").at(-1)] : schema;
  }
}
