import { allRoutes, expressPath, isAlways, ruleText } from "@create-routes/core";
import { diskHost } from "../disk/disk-host.js";
import { paintFor, printable } from "../report/colour.js";
import { locator } from "../report/locator.js";
import { loadProject } from "./load-project.js";

const HEADINGS = ["METHOD", "PATH", "ACCESS", "SOURCE"];
/** One long rule should not push every other row's source off the screen. */
const WIDEST_COLUMN = 60;

export function list(root: string, flags: { json?: boolean }): void {
  const { table, warnings } = loadProject(root);
  if (warnings) console.error(warnings);
  const { prefix } = table.settings;
  const locate = locator(root, diskHost);
  const routes = allRoutes(table).map(({ method, segments, access, span }) => {
    const { file, line } = locate(span);
    const path = segments.length === 0 ? prefix || "/" : prefix + expressPath(segments);
    return { method, path, access: access.summary, source: `${file}:${line}` };
  });
  if (flags.json) return console.log(JSON.stringify(routes, undefined, 2));

  const rows = routes.map((route) =>
    Object.values(route).map((cell) => printable(cell).replace(/\s+/g, " ")),
  );
  const widths = HEADINGS.map((heading, column) =>
    rows.reduce((widest, row) => {
      const length = row[column]?.length ?? 0;
      return Math.max(widest, Math.min(length, WIDEST_COLUMN));
    }, heading.length),
  );
  const line = (cells: string[]): string =>
    cells
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join("  ")
      .trimEnd();
  console.log([paintFor(process.stdout)("dim", line(HEADINGS)), ...rows.map(line)].join("\n"));
  if (!isAlways(table.active)) {
    console.log(`\nAn account counts only if ${printable(ruleText(table.active, undefined))}.`);
  }
}
