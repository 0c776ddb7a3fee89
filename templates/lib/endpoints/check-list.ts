import { checkValue, Refusal, toNumber, toText } from "./check-value.js";
import type { TypeFacts, TypeSpec } from "./type-options.js";

/** Each item may become a bound value, of which databases take only so many. */
export const MOST_ITEMS = 1000;

interface Item {
  /** What stands before the `@` in a grouped or leveled list. */
  label?: string;
  value: unknown;
}

export function enclosed(value: unknown, { enclose }: TypeSpec): unknown {
  return enclose ? `${enclose[0]}${toText(value)}${enclose[1]}` : value;
}

/** Splits a list, checks each item, and gives the list the form that the type asks for. */
export function checkList(sent: unknown, spec: TypeSpec, type: TypeFacts): unknown {
  const parts = split(sent, spec);
  if (parts.length > MOST_ITEMS) return new Refusal(`Must have at most ${MOST_ITEMS} items.`);
  const items: Item[] = [];
  for (const [index, part] of parts.entries()) {
    const item = checkItem(part, typeof sent === "string", spec, type);
    if (item instanceof Refusal) return new Refusal(`Item ${index + 1}: ${item.message}`);
    items.push(item);
  }
  if (spec.sort) items.sort((a, b) => compare(a.value, b.value) * (spec.sort === "desc" ? -1 : 1));
  const kept = spec.slice ? items.slice(...spec.slice) : items;
  const finish = (values: unknown[]): unknown => {
    const mapped = spec.map ? values.map((...args) => spec.map?.apply(type, args)) : values;
    if (spec.join !== undefined)
      return enclosed(mapped.map((item) => toText(item ?? "")).join(spec.join), spec);
    return mapped.map((value) => enclosed(value, spec));
  };

  if (spec.grouped) {
    const groups = new Map(kept.map(({ label }): [string, unknown[]] => [label ?? "", []]));
    for (const { label = "", value } of kept) groups.get(label)?.push(value);
    return Object.fromEntries([...groups].map(([label, values]) => [label, finish(values)]));
  }
  const plain = finish(kept.filter((item) => !item.label).map((item) => item.value));
  if (!spec.leveled) return plain;
  const leveled = kept.filter((item) => item.label);
  return [finish(leveled.map(({ label, value }) => ({ K: value, V: numeric(label) }))), plain];
}

function split(sent: unknown, { separator = ";", type }: TypeSpec): unknown[] {
  if (Array.isArray(sent)) return sent;
  if (typeof sent !== "string") return [sent];
  // One JSON text may hold the separator, so it is not split.
  if (type === "Object" && sent.startsWith("[")) {
    try {
      return JSON.parse(sent) as unknown[];
    } catch {
      return [sent];
    }
  }
  return sent.split(separator).filter((part) => part !== "");
}

function checkItem(
  part: unknown,
  isText: boolean,
  spec: TypeSpec,
  type: TypeFacts,
): Item | Refusal {
  const hasLabels = spec.grouped === true || spec.leveled === true;
  const at = hasLabels && typeof part === "string" ? part.indexOf("@") : -1;
  if (at === 0 || (spec.grouped && at < 0)) return new Refusal("Expected the form name@value.");
  const label = at > 0 ? String(part).slice(0, at) : undefined;
  const text = at > 0 ? String(part).slice(at + 1) : part;
  // What is cut from a text has no type of its own, so in a list of numbers it is a number.
  const input = isText && spec.type === "Number" ? (toNumber(text) ?? text) : text;
  const value = checkValue(input, spec, type);
  return value instanceof Refusal ? value : { label, value: hasLabels ? numeric(value) : value };
}

/** A number for text that is just how that number is written, so `007` stays text. */
function numeric(value: unknown): unknown {
  const number = toNumber(value);
  return String(number) === value ? (number ?? value) : value;
}

function compare(a: unknown, b: unknown): number {
  const [x, y] = typeof a === "number" && typeof b === "number" ? [a, b] : [toText(a), toText(b)];
  return x < y ? -1 : Number(x > y);
}
