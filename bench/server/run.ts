import { randomInt } from "node:crypto";
import { execa } from "execa";
import { installPeers, requirePeer } from "../peers.js";
import { printTable } from "../report.js";
import {
  type BenchDatabase,
  type Contender,
  type Scenario,
  prepareContenders,
} from "./contenders.js";

const SCENARIOS: Scenario[] = ["one row", "list of 30", "create"];
// One process of an app can stay a tenth slower than another, so each is launched several times.
const LAUNCHES = Number(process.env.BENCH_LAUNCHES ?? 3);
// The speed of a shared machine drifts by the second, so turns are short and many.
const ROUNDS = 15;
const TURN_SECONDS = 0.2;
const WARM_UP_SECONDS = 4;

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
  // Its own clock counts in hundredths, and includes its setup.
  let [start, end] = [0, 0];
  running.on("start", () => (start = performance.now()));
  running.on("response", () => (end = performance.now()));
  const result = await running;
  if (result.non2xx + result.errors > 0)
    throw new Error(`${path} failed under load:\n${server.logs}`);
  // Requests that were under way must not run into the next turn.
  await server.request(request.method ?? "GET", path, { body: request.body, token });
  return { answers: result["2xx"], seconds: Math.max(seconds, (end - start) / 1000) };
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
  const { launch, dropCreated } = await prepareContenders(database);
  type Name = keyof Awaited<ReturnType<typeof launch>>;
  const sums: Record<string, number> = {};
  const add = (key: string, amount: number) => (sums[key] = (sums[key] ?? 0) + amount);

  for (let n = 0; n < LAUNCHES; n++) {
    const contenders = Object.entries<Contender>(await launch());
    for (const scenario of SCENARIOS) {
      const entrants = contenders.filter(([, { requests }]) => requests[scenario]);
      // Round 0 warms up.
      for (let round = 0; round <= ROUNDS; round++) {
        for (const [name, contender] of shuffled(entrants)) {
          const turn = await takeTurn(contender, scenario, round ? TURN_SECONDS : WARM_UP_SECONDS);
          if (scenario === "create") await dropCreated();
          if (round === 0) continue;
          add(`${name} ${scenario} answers`, turn.answers);
          add(`${name} ${scenario} seconds`, turn.seconds);
          add(`${name} megabytes`, await residentMegabytes(contender));
        }
      }
    }
    await Promise.all(contenders.map(([, { server }]) => server.stop()));
  }

  const rate = (name: Name, scenario: Scenario) =>
    sums[`${name} ${scenario} answers`]! / sums[`${name} ${scenario} seconds`]!;
  const ratios = (a: Name, b: Name) =>
    SCENARIOS.map((scenario) =>
      `${b} ${scenario} answers` in sums ? rate(a, scenario) / rate(b, scenario) : "",
    );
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
        ...SCENARIOS.map((scenario) => rate("ours", scenario).toFixed(0)),
      ],
    ],
  );
  const megabytes = (name: Name) =>
    sums[`${name} megabytes`]! / (LAUNCHES * SCENARIOS.length * ROUNDS);
  const [ours, bare] = [megabytes("ours81"), megabytes("bare81")];
  console.log(
    `\nMean memory under load, on 81 models: ${(ours / bare).toFixed(2)} of the bare app's (${ours.toFixed(0)} MB against ${bare.toFixed(0)}).`,
  );
}
