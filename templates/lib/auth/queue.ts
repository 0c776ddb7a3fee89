export interface Queue {
  <T>(task: () => Promise<T>): Promise<T>;
  isIdle(): boolean;
}

/** Runs at most `slots` tasks at a time, in the order in which they came. */
export function queueOf(slots: number): Queue {
  const waiting: (() => void)[] = [];
  let running = 0;
  async function run<T>(task: () => Promise<T>): Promise<T> {
    if (running < slots) running++;
    else await new Promise<void>((resolve) => waiting.push(resolve));
    try {
      return await task();
    } finally {
      const next = waiting.shift();
      if (next) next();
      else running--;
    }
  }
  return Object.assign(run, { isIdle: () => running === 0 });
}
