import type { Segment } from "./path.js";

const RANKS: Record<Segment["kind"], number> = { fixed: 0, mixed: 1, param: 2, wildcard: 3 };

function constraintCount(path: readonly Segment[]): number {
  return path.filter((segment) => segment.kind === "param" && segment.pattern).length;
}

/** Negative when `a` must be tried first: from the left, a fixed segment beats a parameter. */
export function byPrecedence(a: readonly Segment[], b: readonly Segment[]): number {
  for (const [index, left] of a.entries()) {
    const right = b[index];
    if (right && left.kind !== right.kind) return RANKS[left.kind] - RANKS[right.kind];
  }
  const hasWildcard = a.some((segment) => segment.kind === "wildcard");
  return (
    (hasWildcard ? b.length - a.length : a.length - b.length) ||
    constraintCount(b) - constraintCount(a)
  );
}

/** Whether some URL could match both paths. */
export function overlap(a: readonly Segment[], b: readonly Segment[]): boolean {
  for (const [index, left] of a.entries()) {
    const right = b[index];
    if (!right) return false;
    if (left.kind === "wildcard" || right.kind === "wildcard") return true;
    if (left.kind === "fixed" && right.kind === "fixed" && !sameText(left, right)) return false;
  }
  return a.length === b.length;
}

/** Express matches paths in any letter case. */
export function sameText(a: { text: string }, b: { text: string }): boolean {
  return a.text.toLowerCase() === b.text.toLowerCase();
}

/** Equal for paths that differ only in the names of their parameters and in constraints. */
export function shapeOf(path: readonly Segment[]): string {
  const parts = path.map((segment) => {
    if (segment.kind === "fixed") return `=${segment.text.toLowerCase()}`;
    if (segment.kind === "mixed") return segment.text.toLowerCase().replace(/(?<!\\)[:*]\w+/g, ":");
    return segment.kind === "param" ? ":" : "*";
  });
  return parts.join("/");
}
