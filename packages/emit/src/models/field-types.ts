import type { Provider, ScalarField } from "@create-routes/core";
import { isFineDateTime } from "@create-routes/core";

/** A scalar field's type, as its native type narrows it. All emitters go by this one reading. */
export type NarrowType =
  | { name: "text"; maxLength?: number }
  | { name: "integer"; min: number; max: number }
  | { name: "decimal"; precision?: number; scale?: number }
  | { name: "uuid" | "objectId" | "bits" | "opaqueText" | "xml" }
  | { name: "int" | "bigInt" | "float" | "boolean" | "json" | "plainJson" | "bytes" }
  | { name: "unsignedBigInt" }
  | { name: "dateTime" | "fineDateTime" | "date" | "time" | "fineTime" | "zonedTime" };

const TEXT_FORMATS: Record<string, "uuid" | "objectId" | "bits" | "opaqueText" | "xml"> = {
  Uuid: "uuid",
  UniqueIdentifier: "uuid",
  ObjectId: "objectId",
  Bit: "bits",
  VarBit: "bits",
  Inet: "opaqueText",
  Xml: "xml",
};

const INTEGER_RANGES: Record<string, [number, number]> = {
  TinyInt: [-128, 127],
  UnsignedTinyInt: [0, 255],
  SmallInt: [-32_768, 32_767],
  Int2: [-32_768, 32_767],
  UnsignedSmallInt: [0, 65_535],
  MediumInt: [-8_388_608, 8_388_607],
  UnsignedMediumInt: [0, 16_777_215],
  UnsignedInt: [0, 4_294_967_295],
  Oid: [0, 4_294_967_295],
  Year: [1901, 2155],
};

/** What Prisma makes of a plain `String` and `Decimal`. */
const DEFAULT_LENGTHS: Partial<Record<Provider, number>> = { mysql: 191, sqlserver: 1000 };
const DEFAULT_DIGITS: Partial<Record<Provider, [number, number]>> = {
  postgresql: [65, 30],
  cockroachdb: [65, 30],
  mysql: [65, 30],
  sqlserver: [32, 16],
};

export function narrowType(field: ScalarField, provider: Provider): NarrowType {
  const { type, nativeType } = field;
  const native = nativeType?.name ?? "";
  const [first, second] = (nativeType?.args ?? []).map(Number).filter(Number.isInteger);
  switch (type) {
    case "String": {
      const format = TEXT_FORMATS[native];
      if (format) return { name: format };
      return { name: "text", maxLength: nativeType ? first : DEFAULT_LENGTHS[provider] };
    }
    case "Int": {
      const isUnsigned = provider === "sqlserver" && native === "TinyInt";
      const range = INTEGER_RANGES[isUnsigned ? "UnsignedTinyInt" : native];
      return range ? { name: "integer", min: range[0], max: range[1] } : { name: "int" };
    }
    case "Decimal": {
      if (provider === "postgresql" && native === "Money")
        return { name: "decimal", precision: 18, scale: 2 };
      const [precision, scale] = nativeType
        ? [first, second ?? 0]
        : (DEFAULT_DIGITS[provider] ?? []);
      return { name: "decimal", precision, scale };
    }
    case "DateTime": {
      if (native === "Date") return { name: "date" };
      if (native === "Timetz") return { name: "zonedTime" };
      const isFine = isFineDateTime(field, provider);
      if (native === "Time") return { name: isFine ? "fineTime" : "time" };
      return { name: isFine ? "fineDateTime" : "dateTime" };
    }
    case "BigInt":
      return { name: native === "UnsignedBigInt" ? "unsignedBigInt" : "bigInt" };
    case "Float":
      return { name: "float" };
    case "Boolean":
      return { name: "boolean" };
    case "Json":
      return { name: provider === "postgresql" && native === "Json" ? "plainJson" : "json" };
    case "Bytes":
      return { name: "bytes" };
  }
}
