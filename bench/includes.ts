import type { Database } from "../packages/cli/src/scaffold/databases.js";
import { createApp } from "../test/harness/index.js";
import { median, printTable } from "./report.js";

const schema = `
model Tag {
  id    Int    @id
  tasks Task[]
}
model Task {
  id   Int   @id
  tags Tag[]
}`;

/** The first ten rows of each model are linked to all of the other's, from both ends of the table. */
export async function benchIncludes(database: Database) {
  const app = await createApp({ schema, config: "{ rateLimit: false }", database });
  const [api, prisma] = await Promise.all([app.start({ contract: false }), app.prisma()]);
  const run = (sql: string) => prisma.$executeRawUnsafe(sql);
  const paths = ["tags?limit=10&fields=tasks", "tasks?limit=10&fields=tags"];
  const times = paths.map((): number[] => []);
  let stored = 0;
  for (const size of [2500, 25_000]) {
    const numbers = `WITH RECURSIVE n(id) AS (SELECT ${stored + 1} UNION ALL SELECT id + 1 FROM n WHERE id < ${size})`;
    for (const table of ["Tag", "Task"])
      await run(`${numbers} INSERT INTO "${table}" SELECT id FROM n`);
    const link = `INSERT INTO "_TagToTask" SELECT a.id, b.id FROM "Tag" a, "Task" b WHERE`;
    await run(`${link} a.id <= 10 AND b.id > ${stored}`);
    await run(`${link} b.id <= 10 AND a.id > ${Math.max(stored, 10)}`);
    await run("ANALYZE");
    stored = size;
    for (const [index, path] of paths.entries()) {
      const samples = [];
      for (let round = 0; round < 30; round++) {
        const start = performance.now();
        const { body, text } = await api.get(`/api/${path}`);
        samples.push(performance.now() - start);
        if (!body.truncated) throw new Error(`Expected cut lists, but got ${text}`);
      }
      times[index]!.push(median(samples.slice(10)));
    }
  }
  printTable(
    `Many-to-many includes on ${database}`,
    ["Request", "50,000 links (ms)", "500,000 links (ms)", "Ratio"],
    times.map(([few = 0, many = 0], index) => [`\`GET /${paths[index]}\``, few, many, many / few]),
  );
}
