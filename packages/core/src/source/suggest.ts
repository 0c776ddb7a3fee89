import { distance } from "fastest-levenshtein";

/** The name that was most likely meant, if any is close enough to be worth saying. */
export function nearest(typed: string, names: Iterable<string>): string | undefined {
  const wanted = typed.toLowerCase();
  let best: string | undefined;
  let bestDistance = (wanted.length <= 3 ? 1 : Math.max(2, Math.floor(wanted.length / 3))) + 1;
  for (const name of names) {
    const candidate = name.toLowerCase();
    const edits = editsBetween(wanted, candidate);
    const isStart = wanted.length >= 3 && candidate.startsWith(wanted);
    const score = isStart ? Math.min(edits, wanted.length > 3 ? 2 : 1) : edits;
    if (score < bestDistance && score < Math.max(wanted.length, candidate.length)) {
      best = name;
      bestDistance = score;
    }
  }
  return best;
}

/** Two letters that changed places are one slip. */
function editsBetween(a: string, b: string): number {
  const edits = distance(a, b);
  return edits === 2 && [...a].sort().join() === [...b].sort().join() ? 1 : edits;
}
