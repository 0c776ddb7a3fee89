import { isIP } from "node:net";
import { toBoolean, toNumber, toObject } from "./check-value.js";
import type { OfApp } from "./functions.js";
import type { Checker } from "./ptype.js";
import { PType } from "./ptype.js";
import type { PTArgs, PTKind, PTOpts, Sanitizer, TypeSpec } from "./type-options.js";

type One<Item> = PType<Item, { iterable: false }>;
type List<Item> = PType<Item, { iterable: true }>;

/** A type that was assigned to `PT`, unless the generated types say what it gives. */
export interface AddedType extends Checker {
  (args?: PTArgs<never>): AddedType;
  extend(options: PTOpts<PTKind, never>): AddedType;
}

interface Lists {
  /** `a;b` gives `["a", "b"]`. */
  Text: List<string>;
  /** `1;2.5` gives `[1, 2.5]`. */
  Num: List<number>;
  /** `1;2` gives `[1, 2]`. */
  Int: List<number>;
  /** `1;2.5` gives `[1, 2.5]`. */
  Float: List<number>;
  /** `true;0` gives `[true, false]`. */
  Bool: List<boolean>;
  /** `1@142;156` gives `[[{ K: 142, V: 1 }], [156]]`. */
  Leveled: PType<number, { iterable: true; leveled: true }>;
}

interface Catalogue {
  /** Any text, as it was sent. */
  Text: One<string>;
  /** Any finite number. */
  Num: One<number>;
  /** A whole number. */
  Int: One<number>;
  /** Any finite number. */
  Float: One<number>;
  /** `true`, `false`, `1` or `0`. */
  Bool: One<boolean>;
  /** An object or an array, in a body or as JSON text. */
  Obj: One<object>;
  /** A day or a time in ISO 8601, as a `Date`. Without an offset it is UTC. */
  Date: One<Date>;
  /** An email address. */
  Email: One<string>;
  /** An http or https URL. */
  URL: One<string>;
  /** A UUID of any version. */
  UUID: One<string>;
  /** An IPv4 or IPv6 address. */
  IP: One<string>;
  /** Any text, documented as a password. */
  Password: One<string>;
  /** Lists: a text with `;` between the items, a repeated key, or an array. */
  L: Lists & Record<string, AddedType>;
}

const EMAIL = /^[^\s@]{1,64}@(?:[^\s@.]{1,63}\.){1,8}[^\s@.]{2,63}$/;
const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;
const ISO_DATE = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+ -]\d\d:\d\d)?)?$/;

function toDate(text: string): Date | undefined {
  const [, day = "", time = "00:00", zone = "Z"] = ISO_DATE.exec(text) ?? [];
  // The plus of an offset arrives from a URL as a space.
  const date = new Date(`${day}T${time}${zone.replace(" ", "+")}`);
  // JavaScript would read February 30 as a day in March.
  const isReal = !Number.isNaN(date.getTime()) && new Date(day).toJSON().startsWith(day);
  return isReal ? date : undefined;
}

function builtIn(
  name: string,
  type: PTKind,
  sanitizers: Sanitizer<string>,
  more?: Partial<TypeSpec>,
): Checker {
  return new PType({ ...more, name, type, sanitizers: sanitizers as Sanitizer<unknown> });
}

const float = { isFloat: true };
const list = { iterable: true };

/** The built-in types. Call one to restrict it: `PT.Int({ min: 1 })`. */
export const PT = {
  Text: builtIn("Text", "String", String),
  Num: builtIn("Num", "Number", toNumber, float),
  Int: builtIn("Int", "Number", toNumber),
  Float: builtIn("Float", "Number", toNumber, float),
  Bool: builtIn("Bool", "Boolean", toBoolean),
  Obj: builtIn("Obj", "Object", toObject),
  Date: builtIn("Date", "String", toDate, { format: "date-time" }),
  Email: builtIn("Email", "String", (text) => EMAIL.test(text), { format: "email" }),
  URL: builtIn("URL", "String", (text) => /^https?:\/\/\S+$/i.test(text) && URL.canParse(text), {
    format: "uri",
  }),
  UUID: builtIn("UUID", "String", (text) => UUID.test(text), { format: "uuid" }),
  IP: builtIn("IP", "String", (text) => isIP(text) !== 0),
  Password: builtIn("Password", "String", String, { hidden: true }),
  L: {
    Text: builtIn("TextList", "String", String, list),
    Num: builtIn("NumList", "Number", toNumber, { ...list, ...float }),
    Int: builtIn("IntList", "Number", toNumber, list),
    Float: builtIn("FloatList", "Number", toNumber, { ...list, ...float }),
    Bool: builtIn("BoolList", "Boolean", toBoolean, list),
    Leveled: builtIn("Leveled", "Number", toNumber, { ...list, leveled: true }),
  },
} as unknown as Catalogue & OfApp<"types", object> & Record<string, AddedType>;
