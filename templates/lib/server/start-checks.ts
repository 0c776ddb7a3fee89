const checks: (() => Promise<void>)[] = [];

/** Has `serve` run a check before it listens. One that rejects stops the start. */
export function beforeStart(check: () => Promise<void>): void {
  checks.push(check);
}

export async function runStartChecks(): Promise<void> {
  await Promise.all(checks.map((check) => check()));
}
