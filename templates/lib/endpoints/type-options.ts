export type PTKind = "String" | "Number" | "Boolean" | "Object";

/** What a value of each kind is once it has passed. */
export interface Kinds {
  String: string;
  Number: number;
  Boolean: boolean;
  Object: object;
}

/** What a client may have sent for each kind. */
export interface Sent {
  String: string;
  Number: string | number;
  Boolean: string | boolean;
  Object: string | object;
}

/** What `this` is in a sanitizer and in `map`. */
export interface TypeFacts {
  readonly name: string;
  readonly type: PTKind;
  readonly iterable: boolean;
  readonly tags: readonly string[];
}

/**
 * Returns the value to go on with. To refuse one, return null or undefined, or throw. Unless the
 * type is a Boolean, true accepts the value as it is and false refuses it.
 */
export type Sanitizer<In = never> = (this: TypeFacts, value: In) => unknown;

/** The options of `new PType` and of `extend`. */
export interface PTOpts<Kind extends PTKind = PTKind, In = never, List extends boolean = boolean> {
  /** The type's name in the OpenAPI document. */
  name?: string;
  /** The kind of value that it gives. */
  type?: Kind;
  /** Run in order, after those of the type that is extended. */
  sanitizers?: Sanitizer<In> | readonly Sanitizer<In>[];
  /** Makes it a list, of which each item is checked. */
  iterable?: List;
}

export type Choice = string | number | boolean;

/** The arguments of a call such as `PT.Int({ min: 1 })`. Any that is about lists makes it a list. */
export interface PTArgs<Item = unknown> {
  /** What the text must match, before the sanitizers run. */
  regex?: RegExp;
  /** The least number, or the least length of a text. */
  min?: number;
  /** The greatest number, or the greatest length of a text. */
  max?: number;
  /** Numbers go up in these steps, from `min` or else from 0. */
  step?: number;
  /** The only values that pass. */
  selects?: readonly (Choice | { value: Choice; label?: string })[];
  /** Values that do not pass. */
  omit?: readonly Choice[];
  /** What stands between the items of a list. `;` by default. */
  separator?: string;
  /** Sorts the list: upwards, or with `"desc"` downwards. */
  sort?: boolean | "asc" | "desc";
  /** Keeps this part of the sorted list, as `Array.slice` would. */
  slice?: readonly [start: number, end?: number];
  /** Changes each item that is kept. */
  map?(this: TypeFacts, value: Item, index: number, list: Item[]): unknown;
  /** For `map` to read as `this.tags`. */
  tags?: readonly string[];
  /** Makes one text of the list, with this between the items. */
  join?: string;
  /** Text to put around the value, or around each item of a list that is not joined. */
  enclose?: readonly [before: string, after: string];
  /** Reads `a@1;a@2;b@x` as `{ a: [1, 2], b: ["x"] }`. */
  grouped?: boolean;
  /** Reads `1@142;156` as `[[{ K: 142, V: 1 }], [156]]`. */
  leveled?: boolean;
  /** Documents the value as a password. */
  hidden?: boolean;
  /** Documents this variant as a type of its own. Any restriction does so too. */
  restricted?: boolean;
}

/** All that a type has been given, from `new PType` to its last call. */
export interface TypeSpec extends PTArgs {
  name: string;
  type: PTKind;
  iterable: boolean;
  sanitizers: Sanitizer[];
  /** Whether a Number may have a fraction. */
  isFloat?: boolean;
  /** The `format` of a built-in type in JSON Schema. */
  format?: string;
}

export interface Level {
  K: number;
  V: number | string;
}

type Chosen<Item, Args> = Args extends { selects: readonly (infer Choices)[] }
  ? (Choices extends { value: infer Value } ? Value : Choices) & Item
  : Item;

type Finished<Item, Args> = Args extends { join: string }
  ? string
  : Args extends { enclose: unknown }
    ? string[]
    : Args extends { map(...args: never): infer Mapped }
      ? Mapped[]
      : Item[];

type ListMark =
  | { iterable: true }
  | { separator: string }
  | { sort: true | string }
  | { slice: unknown }
  | { map: unknown }
  | { join: string };

/** What a type gives for a value that passes. */
export type Output<Item, Args> = Args extends { grouped: true }
  ? Record<string, Finished<Item | number, Args>>
  : Args extends { leveled: true }
    ? [Finished<Level, Args>, Finished<number, Args>]
    : Args extends ListMark
      ? Finished<Chosen<Item, Args>, Args>
      : Args extends { enclose: unknown }
        ? string
        : Chosen<Item, Args>;

export function isInteger({ type, isFloat, step = 1 }: TypeSpec): boolean {
  return type === "Number" && !isFloat && Number.isInteger(step);
}

/** `selects` less `omit`. */
export function choicesOf({ selects, omit = [] }: TypeSpec): Choice[] | undefined {
  const values = selects?.map((choice) => (typeof choice === "object" ? choice.value : choice));
  return values?.filter((value) => !omit.map(String).includes(String(value)));
}
