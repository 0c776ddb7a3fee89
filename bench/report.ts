export function median(values: number[]) {
  const sorted = [...values].sort((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1]! + sorted[sorted.length >> 1]!) / 2;
}

/** Prints a Markdown table, ready for docs/performance.md. */
export function printTable(title: string, head: string[], rows: (string | number)[][]) {
  const line = (cells: (string | number)[]) =>
    `| ${cells.map((cell) => (typeof cell === "number" ? cell.toFixed(2) : cell)).join(" | ")} |`;
  console.log(`\n### ${title}\n\n${[head, head.map(() => "---"), ...rows].map(line).join("\n")}`);
}
