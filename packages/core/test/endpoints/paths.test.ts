import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseScheme } from "../../src/lower/endpoints/scheme.js";
import { analyseActions, analyseTree, GET } from "./analyse.js";

const SEEDED = { seed: 4, numRuns: 100 };
const withScheme = (scheme: string) =>
  analyseActions(`"/": new RouteDB({ Scheme: ${JSON.stringify(scheme)}, ${GET} })`);

describe("Scheme", () => {
  test.each([
    ["", ["/user"]],
    [String.raw`/:id(\d+)/`, ["/user/:id"]],
    ["/:kind(add|rem)/", ["/user/:kind"]],
    [String.raw`/:ids([\d;]+)?/`, ["/user", "/user/:ids"]],
    [String.raw`(?:/:q(\w+))?/`, ["/user", "/user/:q"]],
    [String.raw`/:id(\d+)|:slug([a-z-]+)/`, ["/user/:id", "/user/:slug"]],
    [String.raw`/of/:id(\d+)|me/all`, ["/user/of/:id/all", "/user/of/me/all"]],
    ["/a/:x|/b", ["/user/a/:x", "/user/b"]],
    ["/:a(?:/:b)?", ["/user/:a", "/user/:a/:b"]],
    ["/:a?/:b?", ["/user", "/user/:a", "/user/:a/:b"]],
    ["/:Name.:ext(csv|json)", ["/user/:Name.:ext"]],
    [String.raw`/:day(\d{4}(?:-\d{2}){2})`, ["/user/:day"]],
    ["/:x([)|(]+)", ["/user/:x"]],
  ])("%s", (scheme, paths) => {
    const found = withScheme(scheme);
    expect(found.problems).toEqual([]);
    expect(found.paths).toEqual(paths.map((path) => `GET ${path}`));
  });

  test.each([
    ["/:id((a+)+)", "(a+)+"],
    ["/:id(x(?:a?b*){2,})", "(?:a?b*){2,}"],
    ["/:id((a|ab)*)", "(a|ab)*"],
    ["/:id([a-z]+", "([a-z]+"],
    ["/:id()", "()"],
    ["/:id(*)", "(*)"],
    ["/:/", ":"],
    ["/a b", " "],
    ["/a)", ")"],
    ["/:a:b", ":a"],
    ["(?:/a", "(?:/a"],
    ["/:a|:b", "b"],
    ["/..", "/.."],
    ["/a|b/c|d/e|f/g|h/i|j/k|l", "/a|b/c|d/e|f/g|h/i|j/k|l"],
  ])("refuses %s", (scheme, text) => {
    expect(withScheme(scheme).problems).toEqual([`bad-scheme ${text}`]);
  });

  const noise = fc.string({ unit: fc.constantFrom(..."//::()()?|[]\\+*{}ab1.-é ", "(?:", ":id") });
  test("any text gives a few paths or a fault inside it", () => {
    const property = fc.property(noise, (text) => {
      const parsed = parseScheme(text);
      if (Array.isArray(parsed)) return parsed.length >= 1 && parsed.length <= 32;
      return parsed.start >= 0 && parsed.start < parsed.end && parsed.end <= text.length;
    });
    fc.assert(property, { ...SEEDED, numRuns: 5000 });
  });

  test("deep or long text is refused or read at once", () => {
    expect(parseScheme("(".repeat(50_000))).toHaveProperty("message");
    expect(parseScheme("/:a?".repeat(5000))).toHaveProperty("message");
    expect(parseScheme("/a".repeat(20_000))).toHaveLength(1);
  });

  test("the paths of a Scheme match just the URLs that it matches as a regular expression", () => {
    const atom = fc.constantFrom(["a", "a"], ["b", "b"], [":n([12])", "[12]"], [":w(a|1)", "a|1"]);
    const segment = fc.tuple(fc.array(atom, { minLength: 1, maxLength: 2 }), fc.boolean());
    const url = fc.array(fc.constantFrom("a", "b", "1", "2"), { maxLength: 3 });
    const property = fc.property(fc.array(segment, { maxLength: 3 }), url, (segments, steps) => {
      const spell = (side: 0 | 1) =>
        segments.map(([atoms, isOptional]) => {
          const choices = atoms.map((each) => each[side]).join("|");
          const text = side ? `/(?:${choices})` : `/${choices}`;
          return isOptional ? `(?:${text})?` : text;
        });
      const paths = parseScheme(
        spell(0)
          .map((text) => `(?:${text})`)
          .join(""),
      );
      const isMatched = (paths as Extract<typeof paths, unknown[]>).some(
        ({ segments: path }) =>
          path.length === steps.length &&
          path.every((part: any, i) =>
            new RegExp(`^(${part.pattern ?? part.text})$`).test(steps[i]!),
          ),
      );
      const whole = new RegExp(`^${spell(1).join("")}$`);
      return isMatched === whole.test(steps.map((step) => `/${step}`).join(""));
    });
    fc.assert(property, { ...SEEDED, numRuns: 2000 });
  });
});

describe("Subs and Merge", () => {
  test("a method's own Merge and Scheme replace the endpoint's", () => {
    const { paths, problems } = analyseActions(`
      "/": new RouteDB({ PUT: () => ({ Scheme: "/:uid" }), POST: () => ({ Scheme: "/new" }) }),
      Tags: new RouteDB({ Merge: true, Scheme: "/:tag",
        GET: () => ({}), PUT: () => ({}), POST: () => ({ Merge: false, Scheme: "/" }),
        DELETE: () => ({ Merge: "PUT" }) }),
      Admin: RouteDB.Namespace(),
      Log: new RouteDB({ Sub: ["ADMIN"], Merge: true, Methods: ["GET"], ${GET} }),`);
    expect(problems).toEqual([]);
    expect(paths).toEqual([
      "DELETE /user/:uid/tags/:tag",
      "GET /user/admin/log",
      "GET /user/new/tags/:tag",
      "POST /user/new",
      "POST /user/tags",
      "PUT /user/:uid",
      "PUT /user/:uid/tags/:tag",
    ]);
  });

  test("a list of trees shares bases and defaults", () => {
    const { paths, problems } = analyseTree(`[
      { User: { Actions: { B: new RouteDB({ Subs: ["a"], Params: { Q: true }, ${GET} }) } } },
      { __DEFAULTS: { Params: { Q: new GNParam({}) } }, user: { Actions: { A: RouteDB.Namespace() } } },
    ]`);
    expect([paths, problems]).toEqual([["GET /user/a/b"], []]);
  });

  test("a very long chain or cycle is one diagnostic", () => {
    const link = (n: number, parent: number) => `E${n}: new RouteDB({ Subs: ["E${parent}"] })`;
    const ring = Array.from({ length: 3000 }, (_, n) => link(n, (n + 1) % 3000));
    expect(analyseActions(ring.join()).problems).toEqual(["sub-cycle E1"]);
  });

  const method = fc.constantFrom("GET", "POST", "PUT", "DELETE");
  const merge = fc.oneof(fc.boolean(), method);
  const node = fc.record({
    parent: fc.nat(7),
    merge,
    scheme: fc.constantFrom("/", "/:p#", "/:p#?", "/x#"),
    methods: fc.uniqueArray(fc.record({ method, merge: fc.option(merge) }), {
      selector: (each) => each.method,
    }),
  });
  type Node = typeof node extends fc.Arbitrary<infer T> ? T : never;

  /** With `isSound` a parent comes first. Without, it may be missing or make a cycle. */
  function declarations(nodes: Node[], isSound: boolean) {
    const chain = (n: number): string[] => {
      const { parent } = nodes[n]!;
      if (!isSound) return parent % 3 ? [`e${parent}`] : [];
      return parent < n ? [...chain(parent), `e${parent}`] : [];
    };
    const options = nodes.map(({ merge, scheme, methods }, n) => [
      `Subs: ${JSON.stringify(chain(n))}`,
      `Merge: ${JSON.stringify(merge)}`,
      `Scheme: "${scheme.replace("#", `${n}`)}"`,
      ...methods.map(
        (m) => `${m.method}: () => ({ Merge: ${JSON.stringify(m.merge ?? undefined)} })`,
      ),
    ]);
    return (order: <T>(items: T[]) => T[]) =>
      order([
        `"/": new RouteDB({ Scheme: "/:uid" })`,
        ...options.map((list, n) => `E${n}: new RouteDB({ ${order(list).join()} })`),
      ]).join();
  }

  test.each([true, false])("the order of declaration changes nothing (sound: %s)", (isSound) => {
    const ranks = fc.infiniteStream(fc.noBias(fc.nat()));
    const nodes = fc.array(node, { minLength: 1, maxLength: 5 });
    const property = fc.property(nodes, ranks, (drawn, stream) => {
      const shuffle = <T>(items: T[]) =>
        items
          .map((item) => [stream.next().value as number, item] as const)
          .sort(([a], [b]) => a - b)
          .map(([, item]) => item);
      const write = declarations(drawn, isSound);
      const [first, second] = [write((items) => items), write(shuffle)].map((t) =>
        analyseActions(t),
      );
      expect(second!.paths).toEqual(first!.paths);
      expect(second!.problems.sort()).toEqual(first!.problems.sort());
      if (!isSound) return;
      expect(first!.findings.hasErrors).toBe(false);
      expect(first!.paths.length).toBeGreaterThanOrEqual(drawn.flatMap((n) => n.methods).length);
    });
    fc.assert(property, SEEDED);
  });
});
