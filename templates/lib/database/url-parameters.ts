import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";

/** The query of a database URL. What is read here is taken out, and the rest is the driver's. */
export class UrlParameters {
  /** The URL up to its query. */
  readonly address: string;
  readonly rest: URLSearchParams;

  constructor(url: string) {
    const start = url.includes("?") ? url.indexOf("?") : url.length;
    this.address = url.slice(0, start);
    this.rest = new URLSearchParams(url.slice(start));
  }

  get remainingUrl(): string {
    return this.rest.size > 0 ? `${this.address}?${this.rest.toString()}` : this.address;
  }

  text(name: string): string | undefined {
    const value = this.rest.getAll(name).pop();
    this.rest.delete(name);
    return value;
  }

  integer(name: string, least = 0): number | undefined {
    const value = this.text(name);
    if (value === undefined) return undefined;
    if (/^\d{1,9}$/.test(value) && Number(value) >= least) return Number(value);
    throw badParameter(name, `must be a whole number, ${least} or more`);
  }

  /** A number of seconds, as milliseconds that a timer can take. */
  duration(name: string): number | undefined {
    const seconds = this.integer(name);
    return seconds === undefined ? undefined : Math.min(seconds, 1_000_000) * 1000;
  }

  choice<const Choice extends string>(
    name: string,
    choices: readonly Choice[],
  ): Choice | undefined {
    const value = this.text(name)?.toLowerCase();
    if (value === undefined) return undefined;
    const chosen = choices.find((choice) => choice === value);
    if (chosen === undefined) throw badParameter(name, `must be one of ${choices.join(", ")}`);
    return chosen;
  }

  /** Prisma's manual has such paths start from the folder of the schema. */
  file(name: string): Buffer | undefined {
    const path = this.text(name);
    if (!path) return undefined;
    const found = [resolve(path), resolve("prisma", path)].find((place) => existsSync(place));
    if (!found) throw badParameter(name, `names ${path}, which does not exist`);
    return readFileSync(found);
  }
}

/** It never quotes the URL, which holds a password. */
export function badParameter(name: string, problem: string): Error {
  return new Error(`In DATABASE_URL, \`${name}\` ${problem}.`);
}
