import { checkList, enclosed } from "./check-list.js";
import { checkValue, Refusal } from "./check-value.js";
import type { TypeDoc } from "./type-doc.js";
import { printDoc, typeDoc } from "./type-doc.js";
import type { Kinds, Output, PTArgs, PTKind, PTOpts, Sanitizer, Sent } from "./type-options.js";
import type { TypeFacts, TypeSpec } from "./type-options.js";

/** What every type can do, whatever it gives. */
export interface Checker<Value = unknown> extends TypeFacts {
  readonly sanitizers: readonly Sanitizer[];
  readonly separator: string;
  /** Whether a call has narrowed the values that pass. */
  readonly restricted: boolean;
  /** The value as the type makes it, or why it does not pass. */
  check(value: unknown): Value | Refusal;
  /** The value as the type makes it. One that does not pass gives `""` for a String, else null. */
  sanitize(value: unknown): Value | "" | null;
  /** The type as a JSON Schema. */
  toDoc(): TypeDoc;
  /** The name and the schema, as text. */
  toString(): string;
}

type With<Args, More> = Omit<Args, keyof More> & More;

/** The type of a parameter. `Item` is one value of it, and `Args` what it has been called with. */
export interface PType<Item = unknown, Args = object> extends Checker<Output<Item, Args>> {
  /** The same type, with further restrictions and transformations. */
  <const More extends PTArgs<Item>>(args: More): PType<Item, With<Args, More>>;
  (): PType<Item, Args>;
  /** A type of another name, which runs these sanitizers after the ones that it inherits. */
  extend<Kind extends PTKind = never, List extends boolean = never>(
    options: PTOpts<Kind, Item, List>,
  ): PType<
    [Kind] extends [never] ? Item : Kinds[Kind],
    [List] extends [never] ? Args : With<Args, { iterable: List }>
  >;
}

interface PTypeClass {
  new <Kind extends PTKind, List extends boolean = false>(
    options: PTOpts<Kind, Sent[Kind], List> & { type: Kind },
  ): PType<Kinds[Kind], { iterable: List }>;
}

const RESTRICTIONS = ["selects", "omit", "slice", "step", "min", "max", "regex", "hidden"] as const;
const LIST_ARGUMENTS = ["separator", "sort", "slice", "map", "join", "grouped", "leveled"] as const;

function stated<T extends object>(options: T): T {
  const entries = Object.entries(options).filter(
    ([, value]) => value !== undefined && value !== null,
  );
  return Object.fromEntries(entries) as T;
}

function says(args: PTArgs, keys: readonly (keyof PTArgs)[]): boolean {
  return Object.entries(args).some(
    ([key, value]) => value !== false && keys.some((k) => k === key),
  );
}

/** Makes the instances of a class functions. */
class Callable {
  constructor(call: (args?: PTArgs) => unknown) {
    return Object.setPrototypeOf(call, new.target.prototype) as Callable;
  }
}
Object.setPrototypeOf(Callable.prototype, Function.prototype);

class Type extends Callable implements Checker {
  declare readonly name: string;
  readonly type: PTKind;
  readonly iterable: boolean;
  readonly sanitizers: readonly Sanitizer[];
  readonly tags: readonly string[];
  readonly separator: string;
  readonly restricted: boolean;
  readonly #spec: TypeSpec;

  constructor(options: PTOpts, inherited?: TypeSpec) {
    const sanitizers = [inherited?.sanitizers ?? [], options.sanitizers ?? []].flat();
    const basics = { name: "", type: "String", iterable: false } as const;
    const spec: TypeSpec = { ...basics, ...inherited, ...stated(options), sanitizers };
    super((given = {}) => {
      const args = stated(given);
      const iterable = spec.iterable || says(args, LIST_ARGUMENTS);
      const restricted = spec.restricted || says(args, [...RESTRICTIONS, "restricted"]);
      return new Type({}, { ...spec, ...args, iterable, restricted });
    });
    // A function's own name is read-only.
    Object.defineProperty(this, "name", { value: spec.name });
    this.type = spec.type;
    this.iterable = spec.iterable;
    this.sanitizers = sanitizers;
    this.tags = spec.tags ?? [];
    this.separator = spec.separator ?? ";";
    this.restricted = spec.restricted ?? false;
    this.#spec = spec;
  }

  check(value: unknown): unknown {
    if (this.iterable) return checkList(value, this.#spec, this);
    const checked = checkValue(value, this.#spec, this);
    return checked instanceof Refusal ? checked : enclosed(checked, this.#spec);
  }

  sanitize(value: unknown): unknown {
    const checked = this.check(value);
    if (!(checked instanceof Refusal)) return checked;
    return this.type === "String" ? "" : null;
  }

  extend(options: PTOpts): Type {
    return new Type(options, this.#spec);
  }

  toDoc(): TypeDoc {
    return typeDoc(this.#spec);
  }

  override toString(): string {
    return `${this.name} ${printDoc(this.toDoc())};`;
  }
}

/** Checks and converts a parameter, and describes it in OpenAPI. An instance can be called. */
export const PType = Type as unknown as PTypeClass;
