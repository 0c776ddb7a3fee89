import { isDeepStrictEqual } from "node:util";
import type { Shape } from "./shape.js";
import { isRecord } from "./shape.js";
import type { StandIn, Validator } from "./validator.js";

type Row = Record<string, unknown>;

interface Update {
  validator: Validator;
  isPartial: boolean | undefined;
  sent: Row;
  /** The shape of the generated schema, which has the model's fields and links. */
  columns: Shape;
}

/** An object of the body, or the body itself. */
interface Level {
  values: Row;
  shape: Shape | undefined;
}

/**
 * A validator's result without what stems from its defaults, which must not overwrite the fields
 * that an update does not name. A Json value is stored whole, so the defaults in it stay.
 */
export async function withoutUnsent(result: Row, update: Update): Promise<Row> {
  const levels = levelsOf(update.sent, update.validator.shape, result);
  const homeOf = (key: string): Level | undefined =>
    levels.find(({ values, shape }) => Object.hasOwn(values, key) || shape?.member?.(key));
  const unsent = Object.keys(result).filter(
    (key) => result[key] !== undefined && !Object.hasOwn(homeOf(key)?.values ?? {}, key),
  );
  const declared = unsent.filter(homeOf);
  const made = unsent.filter((key) => !homeOf(key) && update.columns.member?.(key));
  const isRenamed = levels.some(({ values }) =>
    Object.entries(values).some(([key, value]) => !isRecord(value) && !Object.hasOwn(result, key)),
  );
  const dropped = [...declared, ...(await fromDefaults(made, result, isRenamed, update))];

  const entries = Object.entries(result).map(([key, value]): [string, unknown] => {
    const isLink = update.columns.member?.(key)?.member?.("disconnect") !== undefined;
    return [key, isLink ? sentLinks(value, key, homeOf(key)) : value];
  });
  return Object.fromEntries(entries.filter(([key]) => !dropped.includes(key)));
}

/** The body, and the objects in it that a transform has unpacked. */
function levelsOf(values: Row, shape: Shape | undefined, result: Row): Level[] {
  const isKeptWhole = (inner: Row): boolean =>
    Object.keys(inner).length > 0 &&
    Object.values(result).some(
      (it) => isRecord(it) && Object.keys(inner).every((key) => key in it),
    );
  const below = Object.entries(values).flatMap(([key, value]) =>
    isRecord(value) && !Object.hasOwn(result, key) && !isKeptWhole(value)
      ? levelsOf(value, shape?.member?.(key), result)
      : [],
  );
  return [{ values, shape }, ...below];
}

/** A default of `set: []` beside a `connect` would remove every other link. */
function sentLinks(links: unknown, key: string, level: Level | undefined): unknown {
  const sent = level?.values[key];
  if (!isRecord(links) || !isRecord(sent)) return links;
  const isDefault = (word: string): boolean =>
    !Object.hasOwn(sent, word) && level?.shape?.member?.(key)?.member?.(word) !== undefined;
  return Object.fromEntries(Object.entries(links).filter(([word]) => !isDefault(word)));
}

/**
 * Of the fields that a transform has made, those that it made from defaults. Only the transform
 * knows, so it is asked again: without the defaults, and then with other values in their place.
 */
async function fromDefaults(
  made: string[],
  result: Row,
  isRenamed: boolean,
  { validator, sent, isPartial }: Update,
): Promise<string[]> {
  const { replay } = validator;
  if (!replay || made.length === 0) return [];
  // A transform that cannot do with a stand-in tells nothing.
  const ask = async (standIn: StandIn): Promise<Row> => {
    const answer = await replay(sent, standIn).catch(() => undefined);
    return isRecord(answer) ? answer : result;
  };
  const without = await ask(() => undefined);
  const copied = made.filter((key) => isBlank(without[key]) && !isBlank(result[key]));
  const others = made.filter((key) => !copied.includes(key));
  if (others.length === 0) return copied;

  const varied = await ask(another);
  const moved = others.filter((key) => !isDeepStrictEqual(varied[key], result[key]));
  // Then what the client did send can only be in these.
  if (moved.length === 0 || (isRenamed && moved.length === others.length)) return copied;
  // A time or a hash differs on each run, whatever the defaults.
  const again = (await validator.check(sent, isPartial)) as Row;
  const isDerived = (key: string): boolean =>
    !isRecord(result[key]) && isDeepStrictEqual(again[key], result[key]);
  return [...copied, ...moved.filter(isDerived)];
}

function isBlank(value: unknown): boolean {
  if (!isRecord(value) || Object.getPrototypeOf(value) !== Object.prototype) {
    return value === undefined;
  }
  const members = Object.values(value);
  return members.length > 0 && members.every(isBlank);
}

const another: StandIn = (value, options) => {
  if (typeof value === "boolean") return !value;
  if (typeof value === "number") return value ? 0 : 1;
  // A list of holes has a length, but no item that a transform could act on.
  if (Array.isArray(value)) return value.length > 0 ? [] : new Array<unknown>(2);
  if (typeof value !== "string") return undefined;
  return options.find((option) => option !== value) ?? (value ? "" : " ");
};
