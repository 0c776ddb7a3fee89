import { execa } from "execa";
import { installPeers, requirePeer } from "../peers.js";
import { median, printTable } from "../report.js";
import {
  type BenchDatabase,
  type Contender,
  type Scenario,
  SEEDED_ROWS,
  startContenders,
} from "./contenders.js";

const SCENARIOS: Scenario[] = ["one row", "list of 30", "create"];
const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 5);
const SECONDS = 1;
const WARM_UP_SECONDS = 3;

async function requestsPerSecond(
  { server, requests, token }: Contender,
  scenario: Scenario,
  seconds: number,
) {
  const { path, ...request } = requests[scenario]!;
  const headers = {
    ...(request.body && { "content-type": "application/json" }),
    ...(token && { authorization: `Bearer ${token}` }),
  };
  const load = { url: server.url + path, connections: 16, duration: seconds, sampleInt: 100 };
  const result = await requirePeer("autocannon")({ ...load, ...request, headers });
  if (result.non2xx + result.errors > 0)
    throw new Error(`${path} failed under load:\n${server.logs}`);
  return result["2xx"] / result.duration;
}

async function residentMegabytes({ server }: Contender) {
  return Number((await execa("ps", ["-o", "rss=", "-p", String(server.child.pid)])).stdout) / 1024;
}

export async function benchServer(database: BenchDatabase) {
  await installPeers();
  const { contenders, prisma } = await startContenders(database);
  type Name = keyof typeof contenders;
  const rates = new Map<string, number[]>();

  for (const scenario of SCENARIOS) {
    const entrants = Object.entries<Contender>(contenders).filter(
      ([, { requests }]) => requests[scenario],
    );
    // Round 0 warms up. Each round then goes the other way, so that drift favours nobody.
    for (let round = 0; round <= ROUNDS; round++) {
      for (const [name, contender] of entrants.reverse()) {
        const rate = await requestsPerSecond(
          contender,
          scenario,
          round === 0 ? WARM_UP_SECONDS : SECONDS,
        );
        const key = `${name} ${scenario}`;
        if (round > 0) rates.set(key, [...(rates.get(key) ?? []), rate]);
        if (scenario === "create")
          await prisma.note.deleteMany({ where: { id: { gt: SEEDED_ROWS } } });
      }
    }
  }

  const ratios = (a: Name, b: Name) =>
    SCENARIOS.map((scenario) => {
      const [ours, theirs] = [rates.get(`${a} ${scenario}`)!, rates.get(`${b} ${scenario}`)];
      return theirs ? median(ours.map((rate, round) => rate / theirs[round]!)) : "";
    });
  printTable(
    `Requests per second on ${database}`,
    ["Ours, relative to", ...SCENARIOS],
    [
      ["bare Express with Prisma", ...ratios("ours", "bare")],
      [
        "a hand-written route, both with login and an owner rule",
        ...ratios("withLogin", "guarded"),
      ],
      ["ZenStack's REST handler", ...ratios("ours", "zenstack")],
      ["itself: 81 models against 5, on the route mounted last", ...ratios("ours81", "ours")],
      ["(bare Express with Prisma: 81 models against 5)", ...ratios("bare81", "bare")],
      [
        "(ours, in requests per second)",
        ...SCENARIOS.map((scenario) => median(rates.get(`ours ${scenario}`)!).toFixed(0)),
      ],
    ],
  );
  const [ours, bare] = [
    await residentMegabytes(contenders.ours81),
    await residentMegabytes(contenders.bare81),
  ];
  console.log(
    `\nMemory after load, on 81 models: ${(ours / bare).toFixed(2)} of the bare app's (${ours.toFixed(0)} MB).`,
  );
}
