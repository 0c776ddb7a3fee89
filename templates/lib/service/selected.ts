/** Prisma's description of a model, such as `Prisma.$PostPayload`. */
export interface Payload {
  name: string;
  scalars: object;
  objects: object;
  composites: object;
}

/** What the config says of the models, as far as it changes the type of a row. */
export interface Exposure {
  /** By model, the fields that a row has only when they are selected by name. */
  hidden: object;
  /** The models of which a caller may not read every row. */
  guarded: string;
}

/** Every stored field. */
export type Stored<P extends Payload> = P["scalars"] & {
  [Name in keyof P["composites"]]: Related<
    { hidden: object; guarded: never },
    P["composites"][Name],
    true
  >;
};

type Shown<E extends Exposure, P extends Payload> = P["name"] extends keyof E["hidden"]
  ? Omit<Stored<P>, E["hidden"][P["name"]] & string>
  : Stored<P>;

/** A row as a `select` gives it. `never` stands for no `select`. */
export type Selected<E extends Exposure, P extends Payload, Select> = [Select] extends [never]
  ? Shown<E, P>
  : {
      -readonly [Name in keyof Select as [Select[Name]] extends [false] ? never : Name]: Value<
        E,
        P,
        Name,
        Select[Name]
      >;
    };

type Value<E extends Exposure, P extends Payload, Name, Args> = Name extends keyof P["scalars"]
  ? P["scalars"][Name]
  : Name extends keyof (P["objects"] & P["composites"])
    ? Related<E, (P["objects"] & P["composites"])[Name], Args>
    : Counts<P, Args>;

type Counts<P extends Payload, Args> = Args extends { select: infer Select }
  ? Record<keyof Select, number>
  : { [Name in keyof P["objects"] as P["objects"][Name] extends unknown[] ? Name : never]: number };

type Related<E extends Exposure, Target, Args> = Target extends (infer Item extends Payload)[]
  ? Nested<E, Item, Args>[]
  : Target extends Payload
    ? Nested<E, Target, Args> | (Target["name"] extends E["guarded"] ? null : never)
    : null;

type Nested<E extends Exposure, P extends Payload, Args> = Args extends { select: infer Select }
  ? Selected<E, P, Select>
  : Args extends { include: infer Included }
    ? Shown<E, P> & Selected<E, P, Included>
    : Shown<E, P>;

/** Allows only the model's own names in a `select`, at any depth. A type parameter would take others too. */
export type Spelt<P extends Payload, Select> = {
  [Name in keyof Select]: Name extends keyof P["objects"]
    ? SpeltIn<NonNullable<P["objects"][Name]>, Select[Name]>
    : Name extends keyof (P["scalars"] & P["composites"]) | "_count"
      ? unknown
      : never;
};

type SpeltIn<Target, Args> = [Args] extends [{ select: infer Select }]
  ? { select: Spelt<Extract<Target extends (infer Item)[] ? Item : Target, Payload>, Select> }
  : unknown;
