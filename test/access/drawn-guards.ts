import fc from "fast-check";

/** The options of one model, which is also served under its team. */
export interface Guards {
  model: Record<string, unknown>;
  resource: Record<string, unknown>;
  /** Its filter ties its rows to the caller's tenant, except perhaps for shared ones. */
  tenancy: "none" | "strict" | "shared";
  /** The field that `set` fills from the caller and that the URL gives too. */
  setsTeam: boolean;
}

export const STATUSES = ["draft", "review", "done"];

const pick = <T>(...items: T[]) => fc.constantFrom(...items);
const maybe = <T>(some: fc.Arbitrary<T>) => fc.option(some, { nil: undefined, freq: 2 });

function guardsOf(index: number): fc.Arbitrary<Guards> {
  const row = `@item${index}`;
  const siblings = `${row}.team.items${index}`;
  const tenant = `${row}.tenant=@req_user.tenant`;
  const owner = `${row}.ownerId=@req_user.id`;
  const open = `${row}.status=in=draft,review`;
  const rule = pick<unknown>(
    true,
    owner,
    open,
    { or: [owner, `${row}.status=draft`] },
    { not: `done=in=${siblings}.status` },
    { not: `review=in=${siblings}.status` },
    { not: `${row}.teamId=in=@req_user.items${index}.teamId` },
    { and: [`@req_user.id=in=${siblings}.ownerId`, `draft=in=${siblings}.status`] },
  );
  const after = pick<unknown>(true, open, owner, `${row}.status!=done`);
  const filter = pick<[Guards["tenancy"], unknown]>(
    ["none", undefined],
    ["strict", tenant],
    ["strict", tenant],
    ["strict", { and: [tenant, `${row}.status!=done`] }],
    ["shared", { or: [{ and: [tenant, open] }, `${row}.tenant=0`] }],
  );
  const set = pick<object | undefined>(
    undefined,
    { ownerId: "@req_user.id" },
    { tenant: "@req_user.tenant" },
    { teamId: "@req_user.tenant" },
  );
  const single = fc.record({ allow: maybe(rule), allowAfter: maybe(after), narrower: maybe(rule) });

  return fc
    .record({
      ...{ allow: rule, allowAfter: maybe(after), filter, set },
      ...{ create: single, update: single, delete: single },
      resource: fc.record({ allow: rule, allowAfter: maybe(after) }),
    })
    .map(({ allow, allowAfter, filter: [tenancy, filter], set, resource, ...verbs }) => {
      const model: Guards["model"] = { allow, allowAfter, filter, set };
      for (const [verb, own] of Object.entries(verbs)) {
        const after = verb === "delete" ? undefined : own.allowAfter;
        model[`${verb}One`] = { allow: own.allow, allowAfter: after };
        // A bulk rule of its own that says no more than the single one's.
        model[`${verb}Many`] = {
          allow: own.narrower && { and: [own.allow ?? allow, own.narrower] },
        };
      }
      const setsTeam = set !== undefined && "teamId" in set;
      return { model, resource: { ...resource, c: {}, u: {} }, tenancy, setsTeam };
    });
}

export function drawGuards(count: number, seed: number): Guards[] {
  return Array.from({ length: count }, (_, index) => {
    const options = { seed: seed + index, numRuns: 1, unbiased: true };
    return fc.sample(guardsOf(index), options)[0]!;
  });
}

export function schemaFor(count: number) {
  const each = (text: (index: number) => string) =>
    Array.from({ length: count }, (_, index) => text(index)).join("\n");
  const lists = each((index) => `  items${index} Item${index}[]`);
  const item = (index: number) => `model Item${index} {
  id      Int    @id
  tenant  Int
  status  String
  ownerId Int
  owner   User   @relation(fields: [ownerId], references: [id])
  teamId  Int
  team    Team   @relation(fields: [teamId], references: [id])
}`;
  return `model User {\n  id Int @id\n  tenant Int\n${lists}\n}

model Team {\n  id Int @id\n${lists}\n}

${each(item)}`;
}
