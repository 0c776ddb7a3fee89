import { randomInt } from "node:crypto";
import { execa } from "execa";
import { installPeers, requirePeer } from "../peers.js";
import { printTable } from "../report.js";
import {
  type BenchDatabase,
  type Contender,
  type Scenario,
  SEEDED_ROWS,
  startContenders,
} from "./contenders.js";

const SCENARIOS: Scenario[] = ["one row", "list of 30", "create"];
// The speed of a shared machine drifts by the second, so turns are short and many.
const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 30);
const TURN_SECONDS = 0.2;
const WARM_UP_SECONDS = 5;

/** One turn under load, timed from its first answer to its last. */
async function takeTurn(
  { server, requests, token }: Contender,
  scenario: Scenario,
  seconds: number,
) {
  const { path, ...request } = requests[scenario]!;
  const headers = {
    ...(request.body && { "content-type": "application/json" }),
    ...(token && { authorization: `Bearer ${token}` }),
  };
  const load = { url: server.url + path, connections: 16, duration: seconds, sampleInt: 20 };
  const running = requirePeer("autocannon")({ ...load, ...request, headers });
  const times: number[] = [];
  running.on("response", () => times.push(performance.now()));
  const result = await running;
  if (result.non2xx + result.errors > 0)
    throw new Error(`${path} failed under load:\n${server.logs}`);
  // Requests that were under way must not run into the next turn.
  await server.request(request.method ?? "GET", path, { body: request.body, token });
  return { answers: times.length - 1, seconds: (times.at(-1)! - times[0]!) / 1000 };
}

function shuffled<T>(items: T[]) {
  const left = [...items];
  return items.flatMap(() => left.splice(randomInt(left.length), 1));
}

async function residentMegabytes({ server }: Contender) {
  return Number((await execa("ps", ["-o", "rss=", "-p", String(server.child.pid)])).stdout) / 1024;
}

export async function benchServer(database: BenchDatabase) {
  await installPeers();
  const { contenders, prisma } = await startContenders(database);
  type Name = keyof typeof contenders;
  const totals = new Map<string, { answers: number; seconds: number }>();

  for (const scenario of SCENARIOS) {
    const entrants = Object.entries<Contender>(contenders).filter(
      ([, { requests }]) => requests[scenario],
    );
    // Round 0 warms up.
    for (let round = 0; round <= ROUNDS; round++) {
      for (const [name, contender] of shuffled(entrants)) {
        const turn = await takeTurn(contender, scenario, round ? TURN_SECONDS : WARM_UP_SECONDS);
        const key = `${name} ${scenario}`;
        const { answers, seconds } = totals.get(key) ?? { answers: 0, seconds: 0 };
        if (round)
          totals.set(key, { answers: answers + turn.answers, seconds: seconds + turn.seconds });
        if (scenario === "create")
          await prisma.note.deleteMany({ where: { id: { gt: SEEDED_ROWS } } });
      }
    }
  }

  const rate = (name: Name, scenario: Scenario) => {
    const total = totals.get(`${name} ${scenario}`);
    return total && total.answers / total.seconds;
  };
  const ratios = (a: Name, b: Name) =>
    SCENARIOS.map((scenario) => {
      const theirs = rate(b, scenario);
      return theirs ? rate(a, scenario)! / theirs : "";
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
      ["(the bare app on the HTTP server of our starter)", ...ratios("ours", "bareOnOurServer")],
      ["(bare Express with Prisma: 81 models against 5)", ...ratios("bare81", "bare")],
      [
        "(ours, in requests per second)",
        ...SCENARIOS.map((scenario) => rate("ours", scenario)!.toFixed(0)),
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
